"""What `run.py` does before anything is installed. It uses only the standard library."""
