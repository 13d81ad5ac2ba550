"""The default method: an even stand."""
