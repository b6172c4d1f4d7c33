"""The exact and decomposition methods beside Mızrak Özfırat's tables, and the bound.

python -m benchmarks.exact [golden|split|windows|proofs|bound]...
"""

import csv
import time
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import Any, NamedTuple

from benchmarks.instances import DATA, FAMILIES
from benchmarks.parts import run_parts
from engine import Problem, Rules, evaluate, lower_bound, read_problem, solve
from engine.model.evaluator.optimality import proving_bound
from engine.solvers.method import Progress
from engine.solvers.stages import Stage, proved_bound, stages_of

# Dror and Trudeau's seven split-delivery instances are these of Christofides et al.
SPLIT_INSTANCES = ("CMT1", "CMT2", "CMT3", "CMT4", "CMT5", "CMT11", "CMT12")


class Outcome(NamedTuple):
    cost: float
    seconds: float
    stages: list[Stage]

    @property
    def is_proved(self) -> bool:
        return (proved_bound(self.stages) or 0) >= proving_bound(self.cost)

    @property
    def clusters(self) -> tuple[int, int]:
        """Those that are proved, and all, at the threshold that won."""
        levels = [stage for stage in self.stages if stage.clustering]
        best = min(levels, key=lambda stage: stage.evaluation.cost, default=None)
        return (
            (best.clustering.proved, len(best.clustering.clusters))
            if best and best.clustering
            else (0, 1)
        )


def run(problem: Problem, method: str, seconds: float, **parameters: Any) -> Outcome:
    updates: list[Progress] = []
    began = time.perf_counter()
    plan = solve(
        problem, method, seconds=seconds, parameters=parameters, on_progress=updates.append
    )
    taken, result = time.perf_counter() - began, evaluate(problem, plan)
    return Outcome(
        result.cost if result.feasible else float("inf"), taken, stages_of(problem, updates)
    )


def table(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((DATA / "papers/ozfirat" / f"{name}.csv").read_text().splitlines()))


def beside_her(title: str, cases: Iterator[tuple[str, Problem, float]], seconds: float) -> None:
    print(f"\n{title}, {seconds:g} s")
    gaps, outcomes = [], []
    for name, problem, hers in cases:
        outcomes.append(ours := run(problem, "threshold", seconds))
        gaps.append(100 * (ours.cost / hers - 1))
        proof = "proved" if ours.is_proved else "clusters proved: {} of {}".format(*ours.clusters)
        figures = f"{ours.cost:9.2f}  hers {hers:9.2f}  {gaps[-1]:+.2f}%  {ours.seconds:4.1f} s"
        print(f"  {name:10} {figures}  {proof}", flush=True)
    proved, clusters = map(sum, zip(*(outcome.clusters for outcome in outcomes), strict=True))
    print(
        f"  MEAN {fmean(gaps):+.2f}%, at worst {max(gaps):+.2f}%; at most "
        f"{max(o.seconds for o in outcomes):.1f} s; {sum(o.is_proved for o in outcomes)} of "
        f"{len(outcomes)} proved optimal; {proved} of {clusters} clusters proved"
    )


def golden_cases(column: str, rules: Rules) -> Iterator[tuple[str, Problem, float]]:
    hers = {int(row["instance"]): float(row[column]) for row in table("published_hvrp")}
    for case in FAMILIES["golden"].cases():
        yield case.name, replace(case.load(), rules=rules), hers[int(case.name[-2:])]


def solomon(name: str, customers: int) -> Problem:
    problem = read_problem(DATA / "public/vrptw" / f"{name}.txt", rounding="none")
    return replace(problem, sites=problem.sites[: customers + 1])


def golden() -> None:
    beside_her("Mixed fleet, Table 4.12", golden_cases("cost", Rules()), 30)


def split() -> None:
    def cases() -> Iterator[tuple[str, Problem, float]]:
        for name, row in zip(SPLIT_INSTANCES, table("published_sdvrp"), strict=True):
            path = DATA / "public/cvrp" / f"{name}.vrp"
            problem = read_problem(path, rules=Rules(split=True), rounding="none")
            yield name, problem, float(row["cost"]) * (10 if name == "CMT11" else 1)  # an erratum

    beside_her("Split deliveries, Table 5.9", cases(), 15)
    beside_her("Both, Table 5.10", golden_cases("cost_split", Rules(split=True)), 15)


def windows() -> None:
    rows = (row for row in table("published_vrptw") if row["table"] == "6.8")
    cases = (
        (
            f"{r['instance']}-{r['customers']}",
            solomon(r["instance"], int(r["customers"])),
            float(r["cost"]),
        )
        for r in rows
    )
    beside_her("Solomon's C series, Table 6.8", cases, 5)


def proofs() -> None:
    print("\nset-covering, from a first plan by savings, 60 s")
    for row in (r for r in table("published_vrptw") if r["table"] == "6.10" and r["cost"]):
        ours = run(solomon(row["instance"], int(row["customers"])), "set-covering", 60, warm=False)
        print(
            f"  {row['instance']}-{row['customers']:4} {ours.cost:8.2f}  hers {row['cost']:>7}  "
            f"{'proved' if ours.is_proved else 'NOT proved'} in {ours.seconds:.1f} s"
        )


def bound() -> None:
    print("\nThe bound, below the optimum, 10 s")
    gaps = []
    for case in replace(FAMILIES["x"], prefixes=("A-", "E-")).cases():
        problem = case.load()
        plan, began = solve(problem, "savings"), time.perf_counter()
        gaps.append(100 * (1 - (lower_bound(problem, plan) or 0) / case.best_known))
        print(f"  {case.name:12} {gaps[-1]:5.2f}%  {time.perf_counter() - began:.1f} s", flush=True)
    print(f"  MEAN {fmean(gaps):.2f}%")


if __name__ == "__main__":
    run_parts(golden, split, windows, proofs, bound)
