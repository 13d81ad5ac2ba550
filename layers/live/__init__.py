"""The dialog's state without its widgets: what is asked for, what is on the map, and what the project stores."""
