"""What surrounds the pages: the server, the sign-in gate and navigation."""
