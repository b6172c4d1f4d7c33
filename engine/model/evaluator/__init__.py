"""The one evaluator: schedules each route, prices it, and checks every rule."""
