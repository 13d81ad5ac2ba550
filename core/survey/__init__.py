"""What the columns of a survey mean: which holds what, in what unit, and which rows are living trees."""
