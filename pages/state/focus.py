"""What the planner is looking at, on the map, the board and the Gantt chart alike."""

from dataclasses import dataclass, field

from engine.editing.finding import find_sites
from engine.editing.roster import Roster, VisitRef
from engine.model.evaluator.evaluation import Evaluation
from engine.model.problem import Problem


@dataclass
class Focus:
    """The zoom and the selection on the Routes page.

    The view is zoomed to `van`. Either one `visit` or a `group` of stops is selected.
    `query` is the text in the search box, for as long as it is what made the selection.
    """

    van: str | None = None
    visit: VisitRef | None = None
    group: list[str] = field(default_factory=list)
    new_stop_at: tuple[float, float] | None = None
    correction: tuple[str, tuple[float, float]] | None = None  # a site, and its new position
    query: str = ""
    is_shaded: bool = False  # the map's legs, by cash on board
    _is_newly_selected: bool = False

    @property
    def site_ids(self) -> list[str]:
        """The ids of the selected sites."""
        return [self.visit.id] if self.visit else self.group

    def van_on_the_road(self, evaluation: Evaluation) -> str | None:
        """The zoomed van if it has a route. For an idle van, None: all routes are shown."""
        return next((j.vehicle for j in evaluation.journeys if j.vehicle == self.van), None)

    def select(self, visit: VisitRef) -> None:
        self.visit, self.group, self._is_newly_selected = visit, [], True
        self.query = ""

    def toggle(self, visit: VisitRef) -> None:
        if visit == self.visit:
            self.select_group([])
        else:
            self.select(visit)

    def follow(self, visit: VisitRef) -> None:
        """Selects a stop that has moved, and leaves the view where it is."""
        self.visit, self.group = visit, []

    def select_group(self, site_ids: list[str]) -> None:
        """Selects these sites. One alone gets the actions for a single stop."""
        self.visit, self.group, self.query = None, list(dict.fromkeys(site_ids)), ""
        if len(self.group) == 1:
            self.select(VisitRef(self.group[0], self.van))

    def extend(self, site_ids: list[str]) -> None:
        """Adds sites to the selection or, if they are all in it, takes them out."""
        chosen = self.site_ids
        rest = [site_id for site_id in chosen if site_id not in site_ids]
        self.select_group(rest if set(chosen) >= set(site_ids) else [*chosen, *site_ids])

    def search(self, problem: Problem, query: str) -> None:
        """Selects the sites that match."""
        self.select_group(find_sites(problem, query))
        self.query = query

    def zoom(self, van: str | None) -> None:
        """Zooms to a van, or out to all vans, and clears the selection."""
        self.van = van
        self.select_group([])

    def step_back(self) -> None:
        """Clears the selection or, if there is none, zooms out."""
        self.zoom(self.van if self.site_ids or self.query else None)

    def settle(self, roster: Roster) -> None:
        """Brings the focus up to date with the plan, dropping what is no longer in it.

        If a stop of another van has just been selected, the zoom moves to that van.
        """
        stops = {stop.id for stop in roster.problem.stops}
        self.group = [site_id for site_id in self.group if site_id in stops]
        if len(self.group) == 1:
            self.follow(VisitRef(self.group[0]))
        self.visit = self.visit and roster.find(self.visit)
        if self._is_newly_selected and self.van and self.visit:
            self.van = self.visit.vehicle or self.van
        self.van, self._is_newly_selected = self.van if self.van in roster else None, False
