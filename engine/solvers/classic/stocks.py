"""The cash that tours load at the depots and branches that have a stock."""

from collections.abc import Iterable
from functools import lru_cache

from engine.model.evaluator.journey import evaluate_route
from engine.model.evaluator.rule_checks import cash_loaded
from engine.model.evaluator.violation import exceeds
from engine.model.locks import departures
from engine.model.site import MAIN
from engine.solvers.classic.network import Network, Tour

_MOST_REMEMBERED = 10_000


class Stocks:
    """What the kept routes leave of each stock. It is the one rule that tours keep together."""

    def __init__(self, network: Network) -> None:
        problem, self._network = network.problem, network
        self._departures = departures(problem.locks)
        # Cash that went out before a freeze and is not delivered can exhaust even an ample stock.
        sources = problem.sites if self._departures else problem.limited_sources
        self._left = {site.id: site.stock for site in sources if site.stock is not None}
        if self._left:
            kept = cash_loaded([evaluate_route(problem, route) for route in network.kept])
            for site_id in self._left.keys() & kept:
                self._left[site_id] = max(0.0, self._left[site_id] - sum(kept[site_id].values()))
        self._loadings = lru_cache(_MOST_REMEMBERED)(self._loadings_of)

    def cover(self, tours: Iterable[Tour]) -> bool:
        """Whether these tours together load no more than is left at any site."""
        if not self._left:
            return True
        return not any(exceeds(cash, self._left[at]) for at, cash in self._drawn(tours).items())

    def draw_more(self, tours: Iterable[Tour], others: Iterable[Tour]) -> bool:
        """Whether the tours load more than the others do, at some site with a stock."""
        if not self._left:
            return False
        before = self._drawn(others)
        return any(exceeds(cash, before[at]) for at, cash in self._drawn(tours).items())

    def _drawn(self, tours: Iterable[Tour]) -> dict[str, float]:
        drawn = dict.fromkeys(self._left, 0.0)
        for tour in tours:
            for site_id, cash in self._loadings(tour) if tour.nodes else ():
                drawn[site_id] += cash
        return drawn

    def _loadings_of(self, tour: Tour) -> list[tuple[str, float]]:
        """The site and the cash of each of the tour's loadings that draws on a stock."""
        network = self._network
        site_ids: list[str] = []
        loads: list[float] = []
        for node in tour.path[:-1]:
            if node in network.clients:
                loads[-1] += network.loads.item(node)
            else:
                site_ids.append(network.visits[node][0].id)
                loads.append(0.0)
        if departure := self._departures.get(tour.van.name):
            loads[: len(departure.loadings)] = [
                past.loads.get(MAIN, 0.0) for past in departure.loadings
            ]
        return [(at, cash) for at, cash in zip(site_ids, loads, strict=False) if at in self._left]
