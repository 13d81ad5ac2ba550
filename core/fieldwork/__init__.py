"""What the crew needs in the forest: a walking order and map sheets."""
