"""Of two plans at one cost, chooses the safer.

`moves` finds the changes that keep a route's km, `screening` estimates their risk, and `descent`
has the evaluator confirm the most promising.
"""

from engine.solvers.safety.descent import safest

__all__ = ["safest"]
