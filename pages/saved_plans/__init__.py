"""The Saved plans page: where is last Tuesday's plan?"""
