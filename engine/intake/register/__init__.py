"""What a bank keeps from day to day, and a day's orders against it. It knows no `Draft`."""
