"""Decides which visits of an earlier plan a warm start can keep."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from engine.model.plan import Visit
from engine.model.pruning import is_delivery
from engine.solvers.search.encoding import Encoding
from engine.solvers.search.kernel.arrays import NONE, Instance


class StartVisit(NamedTuple):
    """An index into `Instance.visits`, the units that it delivers, and the turn that it is in."""

    visit: int
    units: float = 0.0
    turn: int = 0


class VisitMatcher:
    """Matches the visits of a warm start to orders, and drops those that a lock or rule forbids."""

    def __init__(self, encoding: Encoding, instance: Instance) -> None:
        self._encoding, self._visit_records = encoding, instance.visits
        self._order_at = {
            order.site.id: encoding.order_index[order] for order in encoding.subproblem.free_orders
        }
        self._claimed: dict[int, list[float]] = defaultdict(list)
        self._broken_leaders: set[int] = set()

    def match(self, route_id: int, visits: Sequence[Visit]) -> list[StartVisit]:
        """Matches one route's visits to orders and reloads, and records the units claimed."""
        steps = list(self._matched(route_id, visits[1:-1]))
        for visit_id, following in pairwise([*(step.visit for step in steps), NONE]):
            if self._visit_records["follower"][visit_id] not in (NONE, following):
                self._broken_leaders.add(self._visit_records["leader"][visit_id])
        return steps

    def keep_complete(self, steps: list[StartVisit]) -> list[StartVisit]:
        """Drops the orders that are not served in full. Every route must be matched first."""
        orders = len(self._encoding.orders)
        return [step for step in steps if step.visit >= orders or self._is_complete(step.visit)]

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
        problem, reloads = self._encoding.problem, self._encoding.reload_index
        for visit in visits:
            order = NONE if visit.reload else self._order_at.get(visit.id, NONE)
            if visit.id in reloads and not is_delivery(problem, visit):
                yield StartVisit(reloads[visit.id])
            elif (
                order != NONE
                and self._visit_records["pinned_route"][order] in (NONE, route_id)
                and (units := self._units(order, visit))
            ):
                self._claimed[order].append(units)
                yield StartVisit(order, units)

    def _units(self, order: int, visit: Visit) -> float:
        """What the visit can deliver of the order, or 0."""
        whole, max_parts = self._visit_records[["units", "max_parts"]][order].tolist()
        claimed = self._claimed[order]
        if max_parts == 1 or not visit.quantity:
            return 0.0 if claimed else float(whole)
        left = whole - sum(claimed)
        part = min(left, visit.quantity)
        if min(part % 1, abs(part % 1 - left % 1)) > 1e-7:  # only one part has the fraction
            part = math.floor(part)
        return float(part) if len(claimed) < max_parts else 0.0
