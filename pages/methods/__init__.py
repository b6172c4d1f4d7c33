"""The Methods page: how do the algorithms compare, and which suits this data?"""
