"""The panel's pages, one for each of the forester's steps."""
