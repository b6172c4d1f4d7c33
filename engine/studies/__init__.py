"""Studies of a problem: scenarios, savings, van-days and the trend analysis of methods."""
