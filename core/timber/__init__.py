"""Estimates what was not measured: heights, diameters, stem volumes and their value."""
