"""The Week page: which ATMs go on which day, with how much?"""
