"""The planner's use cases: what is open, and what each action does to it. It draws nothing."""
