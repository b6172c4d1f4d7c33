"""The days that a trend analysis runs on."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from engine.base.errors import InputError
from engine.intake import saved_mappings
from engine.intake.draft import Draft
from engine.intake.partition import by_date
from engine.intake.samples import thesis_samples
from engine.intake.sites_file import SitesFile
from engine.model.locks import Locks
from engine.model.problem import Problem
from engine.tables.source import Source

TRUE_DEPOT = "1"
WHY_TWO_DEPOTS = (
    "The thesis's costs come out only with an extra depot at (1, −1), and with node 1, the "
    "benchmark's true depot, as a stop. The benchmark files end in the marker “1 -1”, which was "
    "probably read as a position."
)


@dataclass
class Datasets:
    """The problems of a trend analysis, by name.

    `remarks` says what could not be used, and what was assumed in reading the rest.
    """

    problems: dict[str, Problem] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    def add(self, draft: Draft) -> None:
        """Adds a problem for each of the draft's dates, or only for its chosen one.

        Locks belong to one plan, and are left out.
        """
        for day in by_date(replace(draft, locks=Locks())):
            problem = day.problem
            name = problem.name
            while name in self.problems:
                name += "′"
            self.problems[name] = problem


def of_the_thesis(depot: str | None = None) -> Datasets:
    """Fenerci's datasets. `depot` is the id of a site to use as the depot instead of hers."""
    datasets = Datasets()
    for sample in thesis_samples():
        datasets.add(replace(sample.open(), depot=depot))
    return datasets


def of_every_day(draft: Draft) -> Datasets:
    """A dataset for each date in the draft's file."""
    datasets = Datasets()
    datasets.add(replace(draft, day=None))
    return datasets


def of_files(sources: Iterable[Source], like: Draft) -> Datasets:
    """The datasets in these files. One without a fleet or a depot takes that of `like`."""
    datasets = Datasets()
    for source in sources:
        try:
            draft = _completed(SitesFile(source), like)
            datasets.add(draft)
            datasets.remarks += map(str, [*draft.notices, *draft.site_list.faults])
        except InputError as error:
            datasets.remarks.append(f"Left out. {error}")
    return datasets


def _completed(file: SitesFile, like: Draft) -> Draft:
    """The file's draft, with the settings of `like`.

    A file that holds a whole problem, or has another kind of coordinates, takes none of them.
    """
    options = saved_mappings.recall(file)
    draft = Draft(SitesFile(file.source, options) if options else file)
    if draft.file.embedded or draft.file.is_geographic != like.file.is_geographic:
        return draft
    depots = [(site.x, site.y) for site in like.sites if site.kind == "depot"]
    has_depot = any(site.kind == "depot" for site in draft.sites)
    return replace(
        draft,
        fleet=draft.own_fleet[0] or like.fleet_in_use,
        depot=None if has_depot else next(iter(depots), None),
        rules=like.rules_in_use,
        detour_factor=like.detour_factor,
        roads=like.roads_in_use,
        waste_rates=like.waste_rates,
        default_service_min=like.default_service_min,
    )
