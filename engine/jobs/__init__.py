"""Long work in a process of its own, so that the dashboard stays responsive."""
