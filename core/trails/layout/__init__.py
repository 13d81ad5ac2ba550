"""Lays out the skid trails, and with a landing searches for one network that leads to it."""

from .routes import lay_trails

__all__ = ["lay_trails"]
