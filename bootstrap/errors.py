"""The one error that `run.py` shows without a traceback."""


class InstallError(Exception):
    """Its message names the cause, and what to do."""
