"""The manager's report: one HTML file with no script and no link, which prints on A4."""
