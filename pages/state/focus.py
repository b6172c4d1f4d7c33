"""What the planner is looking at, on the map, the board and the Gantt chart alike."""

from dataclasses import dataclass, field

from engine.editing.roster import Roster, VisitRef
from engine.model.evaluator.evaluation import Evaluation


@dataclass
class Focus:
    """The zoom and the selection on the Routes page.

    The view is zoomed to `van`. Either one `visit` or the stops of an `area` are selected.
    """

    van: str | None = None
    visit: VisitRef | None = None
    area: list[str] = field(default_factory=list)
    new_stop_at: tuple[float, float] | None = None
    is_shaded: bool = False  # the map's legs, by cash on board
    _is_newly_selected: bool = False

    @property
    def site_ids(self) -> list[str]:
        """The ids of the selected sites."""
        return [self.visit.id] if self.visit else self.area

    def van_on_the_road(self, evaluation: Evaluation) -> str | None:
        """The zoomed van if it has a route. For an idle van, None: all routes are shown."""
        return next((j.vehicle for j in evaluation.journeys if j.vehicle == self.van), None)

    def select(self, visit: VisitRef) -> None:
        self.visit, self.area, self._is_newly_selected = visit, [], True

    def toggle(self, visit: VisitRef) -> None:
        if visit == self.visit:
            self.visit = None
        else:
            self.select(visit)

    def follow(self, visit: VisitRef) -> None:
        """Selects a stop that has moved, and leaves the view where it is."""
        self.visit, self.area = visit, []

    def select_area(self, site_ids: list[str]) -> None:
        self.visit, self.area = None, site_ids

    def zoom(self, van: str | None) -> None:
        """Zooms to a van, or out to all vans, and clears the selection."""
        self.van, self.visit, self.area = van, None, []

    def step_back(self) -> None:
        """Clears the selection or, if there is none, zooms out."""
        self.zoom(self.van if self.site_ids else None)

    def settle(self, roster: Roster) -> None:
        """Brings the focus up to date with the plan, dropping what is no longer in it.

        If a stop of another van has just been selected, the zoom moves to that van.
        """
        stops = {stop.id for stop in roster.problem.stops}
        self.area = [site_id for site_id in self.area if site_id in stops]
        self.visit = self.visit and roster.find(self.visit)
        if self._is_newly_selected and self.van and self.visit:
            self.van = self.visit.vehicle or self.van
        self.van, self._is_newly_selected = self.van if self.van in roster else None, False
