"""The exact and decomposition methods, and the lower bound.

Every model here is a relaxation of the evaluator's rules. So its bound is always valid, and a plan
is optimal only when the evaluator's own cost for it meets that bound.
"""
