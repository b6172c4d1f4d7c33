"""The Carrier loads page: which hired trucks do I order under this tariff?"""
