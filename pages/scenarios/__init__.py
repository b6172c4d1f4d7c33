"""The Scenarios page: what would other vans or rules cost, and what do I show my manager?"""
