"""A result as styled map layers."""
