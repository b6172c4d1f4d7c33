"""Many problems at once: cutting files into them, and keeping their results."""
