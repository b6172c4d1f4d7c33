"""The Routes page: what does each van do today, and what if I change it?"""
