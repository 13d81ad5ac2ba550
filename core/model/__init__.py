"""What a forester states: the trees, the prescription, the rules and the thinning guide."""
