"""Making sense of what surveyors wrote: headers, numbers, units, positions."""
