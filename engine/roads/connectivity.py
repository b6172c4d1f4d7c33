"""Finds the sites to leave out when the roads do not connect them all."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from engine.model.site import Site


def out_of_reach(sites: Sequence[Site], has_way: NDArray[np.bool_]) -> dict[str, str]:
    """The sites to leave out so that the rest all reach each other, by id, with the reasons.

    `has_way[i, j]` says whether site i reaches site j. Those that the best-connected depot cannot
    serve go first. In a matrix with gaps others may have to follow, the one with the most gaps
    first.
    """
    gaps = ~(has_way & has_way.T)
    depots = [index for index, site in enumerate(sites) if site.kind == "depot"]
    home = min(depots or [0], key=lambda index: gaps[index].sum())
    reasons = {}
    while gaps.any():
        worst = int(gaps[home].argmax() if gaps[home].any() else gaps.sum(axis=1).argmax())
        other = home if gaps[home, worst] else int(gaps[worst].argmax())
        way = "from it to" if has_way[other, worst] else "to it from"
        reasons[sites[worst].id] = f"There is no way {way} {sites[other].label}."
        gaps[worst] = gaps[:, worst] = False
    return reasons
