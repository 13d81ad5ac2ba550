"""What is handed over on paper: the report and the field map."""
