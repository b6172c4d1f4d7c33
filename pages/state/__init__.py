"""What one browser tab holds between runs of a page."""
