"""Writes results to files. Callers take the paths from `Staging`, which moves the files into place."""
