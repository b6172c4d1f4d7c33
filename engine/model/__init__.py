"""Problems, plans, and the one evaluator."""
