"""Forecasts each ATM's daily withdrawals from its history."""
