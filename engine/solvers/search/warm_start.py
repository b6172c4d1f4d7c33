"""Decides which visits of an earlier plan a warm start can keep."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from engine.model.plan import Visit
from engine.solvers.search.encoding import Encoding
from engine.solvers.search.kernel.arrays import NONE, Instance

StartVisit = tuple[int, float]  # an index into `Instance.visits`, and the units that it delivers


class VisitMatcher:
    """Matches the visits of a warm start to orders, and drops those that a lock or rule forbids."""

    def __init__(self, encoding: Encoding, instance: Instance) -> None:
        self._encoding, self._visit_records = encoding, instance.visits
        self._parts = int(instance.config["max_parts"][0])
        self._orders_at: dict[str, list[int]] = defaultdict(list)
        for order in sorted(
            encoding.subproblem.free_orders, key=lambda order: not order.is_full_load
        ):
            self._orders_at[order.site.id].append(encoding.order_index[order])
        self._claimed: dict[int, list[float]] = defaultdict(list)
        self._broken_leaders: set[int] = set()

    def match(self, route_id: int, visits: Sequence[Visit]) -> list[StartVisit]:
        """Matches one route's visits to orders and reloads, and records the units claimed."""
        steps = list(self._matched(route_id, visits[1:-1]))
        for (visit_id, _), (following, _) in pairwise([*steps, (NONE, 0.0)]):
            if self._visit_records["follower"][visit_id] not in (NONE, following):
                self._broken_leaders.add(self._visit_records["leader"][visit_id])
        return steps

    def keep_complete(self, steps: list[StartVisit]) -> list[StartVisit]:
        """Drops the orders that are not served in full, and the trips left empty by that.

        Every route must have been matched first.
        """
        orders = len(self._encoding.orders)
        kept = [step for step in steps if step[0] >= orders or self._is_complete(step[0])]
        followed = zip(kept, [*kept[1:], (orders, 0.0)], strict=False)
        return [step for step, (following, _) in followed if min(step[0], following) < orders]

    def _is_complete(self, order: int) -> bool:
        member = leader = int(self._visit_records["leader"][order])
        while member != NONE:
            if not math.isclose(
                sum(self._claimed[member]), self._visit_records["units"][member], rel_tol=1e-13
            ):
                return False
            member = int(self._visit_records["follower"][member])
        return leader not in self._broken_leaders

    def _matched(self, route_id: int, visits: Sequence[Visit]) -> Iterator[StartVisit]:
        problem = self._encoding.problem
        known = {site.id: site for site in problem.reload_sites}
        for visit in visits:
            if visit.id in known and (visit.reload or not known[visit.id].is_stop):
                yield self._encoding.reload_visit_id(known[visit.id]), 0.0
                continue
            for order in self._orders_at[visit.id]:
                units = self._units(order, visit)
                is_allowed = self._visit_records["pinned_route"][order] in (NONE, route_id)
                if units and is_allowed:
                    self._claimed[order].append(units)
                    yield order, units
                    break

    def _units(self, order: int, visit: Visit) -> float:
        """What the visit can deliver of the order, or 0."""
        whole, claimed = float(self._visit_records["units"][order]), self._claimed[order]
        if self._visit_records["can_split"][order] and visit.quantity is not None:
            left = whole - sum(claimed)
            part = min(left, visit.quantity)
            if min(part % 1, abs(part % 1 - left % 1)) > 1e-7:  # only one part has the fraction
                part = math.floor(part)
            return part if len(claimed) < self._parts else 0.0
        is_one_of_several = len(self._orders_at[visit.id]) > 1
        is_other_load = is_one_of_several and visit.quantity not in (None, whole)
        return 0.0 if claimed or is_other_load else whole
