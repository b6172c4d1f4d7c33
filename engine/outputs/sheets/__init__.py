"""The crew sheets: one PDF, with pages for each van, and a loading list for each vault."""
