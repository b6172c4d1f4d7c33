"""What each ATM will pay out, from its history."""
