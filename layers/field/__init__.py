"""The package that goes to the forest, and what comes back in it. docs/field.md describes both."""
