"""Measuring a stand: its figures, and the tables that show them."""
