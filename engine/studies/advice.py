"""Which combination to use on a new day, and how far that advice can be trusted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from engine.base.wording import amount, counted, percent
from engine.studies.trend import COMBINATIONS, Band, DatasetResult, Predictor, band_for
from engine.studies.variation import Measure


@dataclass(frozen=True)
class Advice:
    """The combination of methods advised for a day, with the evidence and any doubts.

    `evidence` has the band of datasets of like size, and the band of like variation.
    """

    combination: str
    evidence: tuple[Band, ...]
    doubts: tuple[str, ...]

    def reasons(self) -> list[str]:
        """A sentence for each band of the evidence."""
        return [
            f"It is best on {band.wins(self.combination)} of the "
            f"{counted(len(band.records), 'dataset')} with "
            f"{'' if band.feature == 'stops' else 'a variation of '}{band.label}."
            for band in self.evidence
        ]


@dataclass(frozen=True)
class Reliability:
    """The advice's leave-one-out score: each dataset in turn is advised on from the others.

    `right` counts those for which it names a winner. `mean_gap` is a fraction of the winner's cost.
    """

    datasets: int
    right: int
    mean_gap: float
    right_ignoring_features: int  # by naming whichever combination won most often

    def in_words(self) -> str:
        return (
            f"With each dataset left out in turn, this advice names a winner for {self.right} of "
            f"{self.datasets} ({percent(self.right / self.datasets)}), and "
            f"costs {percent(self.mean_gap, 1)} more than the winner on average. Always naming "
            f"the most frequent winner is right for {self.right_ignoring_features}."
        )


def advise(
    records: Sequence[DatasetResult], day: Mapping[Predictor, float], measure: Measure
) -> Advice:
    """Advises the combination that wins most on datasets like this day in size and variation."""
    features: tuple[Predictor, ...] = ("stops", measure)
    evidence = tuple(band_for(records, feature, day[feature]) for feature in features)
    doubts = []
    for feature in features:
        values = [record.features[feature] for record in records]
        if not min(values) <= day[feature] <= max(values):
            what = "number of stops" if feature == "stops" else "variation"
            doubts.append(
                f"This day's {what}, {amount(day[feature])}, is outside the datasets' "
                f"{amount(min(values))} to {amount(max(values))}."
            )
    alike = [record for band in evidence for record in band.records]
    return Advice(favourite(alike), evidence, tuple(doubts))


def reliability(records: Sequence[DatasetResult], measure: Measure) -> Reliability | None:
    """Cross-validates the advice. None with fewer than two datasets."""
    if len(records) < 2:
        return None
    trials = [(record, [other for other in records if other is not record]) for record in records]
    advised = [(r, advise(others, r.features, measure).combination) for r, others in trials]
    return Reliability(
        len(records),
        sum(record.ranks[combination] == 1 for record, combination in advised),
        fmean(record.gap(combination) for record, combination in advised),
        sum(record.ranks[favourite(others)] == 1 for record, others in trials),
    )


def favourite(records: Sequence[DatasetResult]) -> str:
    """The combination with the most wins, and among those the least total gap."""

    def standing(combination: str) -> tuple[int, float]:
        wins = sum(record.ranks[combination] == 1 for record in records)
        return -wins, sum(record.gap(combination) for record in records)

    return min(COMBINATIONS, key=standing)
