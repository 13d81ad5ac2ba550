"""The Processing provider: thin wrappers around `layers`."""
