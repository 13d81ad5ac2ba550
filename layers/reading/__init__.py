"""Turns the user's layers and files into trees, stands and rules, in metres."""
