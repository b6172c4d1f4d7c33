"""What surrounds the pages: the server, navigation and the planner's session."""
