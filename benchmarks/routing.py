"""`best` and its peers in turn on the public instances, with equal time and one worker each.

python -m benchmarks.routing [FAMILY]... [--seed N]

Each solve has a process of its own, which gives its peak memory. Every plan goes through the
evaluator, and one that is not feasible counts as an infinite gap.
"""

import argparse
import csv
import math
import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from statistics import fmean
from typing import NamedTuple

from benchmarks import peers
from benchmarks.instances import DATA, FAMILIES, Case
from benchmarks.machine import describe_machine
from engine import evaluate, solve
from engine.solvers.method import Progress

PEERS = {"ortools": peers.solve_with_ortools, "vroom": peers.solve_with_vroom}


class Outcome(NamedTuple):
    cost: float
    seconds: float
    first_plan_s: float  # from the file, reading and loading the solver included
    peak_mb: float


def measure(case: Case, solver: str, seconds: float, seed: int) -> Outcome:
    began, first_plan_s = time.perf_counter(), math.inf

    def note(progress: Progress) -> None:
        nonlocal first_plan_s
        if progress.plan is not None:
            first_plan_s = min(first_plan_s, time.perf_counter() - began)

    problem = case.load()
    if solver in PEERS:
        plan = PEERS[solver](problem, seconds)
    else:
        plan = solve(problem, solver, seconds=seconds, seed=seed, workers=1, on_progress=note)
    taken_s, evaluation = time.perf_counter() - began, evaluate(problem, plan)
    cost = evaluation.cost if evaluation.feasible else math.inf
    return Outcome(cost, taken_s, min(first_plan_s, taken_s), _peak_mb())


def _peak_mb() -> float:
    if sys.platform == "win32":
        return math.nan
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1024**2 if sys.platform == "darwin" else peak / 1024


def _compile() -> None:
    from engine.solvers.search.chain import load_kernel

    load_kernel()


def _solvers_for(family: str) -> list[str]:
    installed = [name for name in PEERS if family == "x" and find_spec(name)]
    pyvrp = [] if family == "split" else ["pyvrp"]  # PyVRP cannot split
    return ["best", *pyvrp, *installed]


def _print_against_ozfirat(cases: list[Case], outcomes: list[Outcome]) -> None:
    table = (DATA / "papers" / "ozfirat" / "published_hvrp.csv").read_text().splitlines()
    hers = {int(row["instance"]): float(row["cost"]) for row in csv.DictReader(table)}
    pairs = zip(cases, outcomes, strict=True)
    worse = [case.name for case, ours in pairs if round(ours.cost, 2) > hers[int(case.name[-2:])]]
    print(f"  worse than Özfırat's Table 4.12: {', '.join(worse) or 'none'}")


def run_family(name: str, seed: int, processes: ProcessPoolExecutor) -> None:
    family, solvers = FAMILIES[name], _solvers_for(name)
    cases = list(family.cases())
    outcomes: dict[str, list[Outcome]] = {solver: [] for solver in solvers}
    gaps: dict[str, list[float]] = {solver: [] for solver in solvers}
    print(f"\n{name}: gap to the best known at {family.seconds:g} s")
    for case in cases:
        for solver in solvers:
            outcome = processes.submit(measure, case, solver, family.seconds, seed).result()
            outcomes[solver].append(outcome)
            gaps[solver].append(100 * (outcome.cost / case.best_known - 1))
        print(
            f"  {case.name:12}",
            *(f"{s} {gaps[s][-1]:6.2f}%" for s in solvers),
            sep="  ",
            flush=True,
        )
    for solver in solvers:
        _, seconds, first_plan_s, peak_mb = map(max, zip(*outcomes[solver], strict=True))
        print(
            f"  MEAN {solver:8}{fmean(gaps[solver]):6.3f}%   at worst: {seconds:.1f} s in all, "
            f"first plan {first_plan_s:.1f} s, {peak_mb:,.0f} MB"
        )
    if name == "golden":
        _print_against_ozfirat(cases, outcomes["best"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if unknown := set(arguments.families) - FAMILIES.keys():
        parser.error(f"no such family: {', '.join(unknown)}")
    if not DATA.is_dir():
        parser.error(f"the instances are not at {DATA}")
    print(describe_machine())
    spawning = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawning, max_tasks_per_child=1) as processes:
        processes.submit(_compile).result()
        for name in arguments.families or FAMILIES:
            run_family(name, arguments.seed, processes)


if __name__ == "__main__":
    main()
