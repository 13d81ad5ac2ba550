"""Saves a plan as one value, and opens it again with or without its sources."""
