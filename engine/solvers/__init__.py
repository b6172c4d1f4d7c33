"""The methods that make a plan, and their registry."""
