"""Charts drawn with Qt alone, for the dialog and the report."""
