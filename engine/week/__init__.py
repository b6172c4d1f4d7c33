"""Planning over several days: which ATMs are visited on which day, and with how much cash."""
