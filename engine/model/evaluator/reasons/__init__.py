"""The trials by which `unserved.py` finds why a stop is on no route, and what would let it in."""
