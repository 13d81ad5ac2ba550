"""Files out. Each is written aside and moved into place only when all of a run's files are whole."""
