"""The parts of the search for one trail network from the landing."""
