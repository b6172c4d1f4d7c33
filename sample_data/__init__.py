"""The samples, and the scripts that make the synthetic ones."""
