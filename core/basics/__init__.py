"""What every other folder uses: array types, errors, notices, and progress."""
