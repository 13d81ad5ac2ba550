"""What every other folder uses: rows in, sheets out, tasks, safe writing, and differences between QGIS versions."""
