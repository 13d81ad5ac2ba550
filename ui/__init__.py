"""The dialog, its charts and the map tool."""
