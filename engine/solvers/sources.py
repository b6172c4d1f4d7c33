"""The reload sites that a method may use with no thought of stocks or pickups."""

from engine.model.problem import Problem
from engine.model.site import Site


def full_reload_sites(problem: Problem) -> list[Site]:
    """The sites at which a reload supplies whatever is wanted, and takes whatever was collected."""
    limited = set(problem.limited_sources)
    return [
        site
        for site in problem.loading_sites
        if site not in limited and (site.kind == "depot" or not problem.pickup_dimensions)
    ]
