"""The methods that choose trees, and the problem that they all take."""
