"""The models of Rego et al. (2026), as published."""
