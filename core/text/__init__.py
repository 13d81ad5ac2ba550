"""From the text of a survey to a table: encodings, numbers, column names and units."""
