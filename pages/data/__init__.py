"""The Data page: are my sites, fleet, rules and distances right?"""
