"""The parts of the Carrier loads page."""
