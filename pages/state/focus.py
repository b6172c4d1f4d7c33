"""What the planner is looking at, on the map, the board and the Gantt chart alike."""

from dataclasses import dataclass, field

from engine.editing.roster import Roster, VisitRef
from engine.model.evaluator.evaluation import Evaluation


@dataclass
class Focus:
    """The view is zoomed to `van`. Either one `spot` or the stops of an `area` are selected."""

    van: str | None = None
    spot: VisitRef | None = None
    area: list[str] = field(default_factory=list)
    new_stop_at: tuple[float, float] | None = None
    is_shaded: bool = False  # the map's legs, by cash on board
    _is_fresh: bool = False

    @property
    def site_ids(self) -> list[str]:
        return [self.spot.id] if self.spot else self.area

    def van_on_the_road(self, evaluation: Evaluation) -> str | None:
        """An idle van has nothing to zoom to, so the views show all the others."""
        return next((j.vehicle for j in evaluation.journeys if j.vehicle == self.van), None)

    def select(self, spot: VisitRef) -> None:
        self.spot, self.area, self._is_fresh = spot, [], True

    def toggle(self, spot: VisitRef) -> None:
        if spot == self.spot:
            self.spot = None
        else:
            self.select(spot)

    def follow(self, spot: VisitRef) -> None:
        """Selects a stop that has moved, and leaves the view where it is."""
        self.spot, self.area = spot, []

    def select_area(self, site_ids: list[str]) -> None:
        self.spot, self.area = None, site_ids

    def zoom(self, van: str | None) -> None:
        self.van, self.spot, self.area = van, None, []

    def step_back(self) -> None:
        self.zoom(self.van if self.site_ids else None)

    def settle(self, roster: Roster) -> None:
        """Catches up with the plan. Choosing a stop of another van takes the zoom along."""
        stops = {stop.id for stop in roster.problem.stops}
        self.area = [site_id for site_id in self.area if site_id in stops]
        self.spot = self.spot and roster.find(self.spot)
        if self._is_fresh and self.van and self.spot:
            self.van = self.spot.vehicle or self.van
        self.van, self._is_fresh = self.van if self.van in roster else None, False
