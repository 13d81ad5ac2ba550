"""Neighbours and polygons, with no knowledge of trees."""
