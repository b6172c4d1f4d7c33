"""The papers' heuristics: their costs beside the printed ones and `best`'s, and their speed.

python -m benchmarks.heuristics [costs] [speed]
"""

import sys
import time
from collections import defaultdict
from collections.abc import Callable
from statistics import fmean
from typing import Any

from benchmarks import papers
from benchmarks.instances import DATA
from benchmarks.machine import describe_machine
from engine import Problem, evaluate, read_problem, solve
from engine.solvers.stages import stages_of
from engine.studies import datasets
from engine.studies.advice import reliability
from engine.studies.trend import bands, measure_dataset, results_of, start_analysis
from engine.studies.variation import MEASURES

SEARCH_SECONDS = 2
NO_HURRY = 600
REPEATS = 3
_TABLE_5_14_CUTS = (39, 49)  # she counts the depot as a node


def cost(problem: Problem, method: str, seconds: float = NO_HURRY) -> float:
    evaluation = evaluate(problem, solve(problem, method, seconds=seconds, workers=1))
    assert evaluation.feasible
    return evaluation.cost


def fenerci_costs() -> None:
    best = {n: cost(papers.fenerci_dataset(n), "best", SEARCH_SECONDS) for n in range(1, 31)}
    groups = defaultdict(list)
    for cell in papers.fenerci_costs():
        if cell.table == "5.3" or cell.improver == "enhanced-2opt":
            groups[f"{cell.method} {cell.improver}"].append((cell, cell.recompute()))
    print("\nFenerci, Tables 5.2 and 5.3: mean costs")
    for name, cells in groups.items():
        misses = [cell.dataset for cell, ours in cells if abs(ours - cell.cost) > 0.1]
        print(
            f"  {name:20} {len(cells) - len(misses)} of {len(cells)} match."
            f"  printed {fmean(cell.cost for cell, _ in cells):.1f}"
            f"  ours {fmean(ours for _, ours in cells):.1f}"
            f"  best {fmean(best[cell.dataset] for cell, _ in cells):.1f}  misses {misses}"
        )


def fenerci_trend() -> None:
    records = [measure_dataset(str(n), papers.fenerci_dataset(n), NO_HURRY) for n in range(1, 31)]
    print("\nFenerci, Table 5.14: success ratios on all 30 datasets")
    for band in bands(records, "stops", _TABLE_5_14_CUTS):
        ratios = (f"{name} {band.success_ratio(name):.2f}" for name in records[0].results)
        print(f"  {band.label} ({len(band.records)}): {', '.join(ratios)}")


def akyuz_costs() -> None:
    print("\nAkyüz, Table 4.5: cost after each stage")
    gaps = []
    for row, problem in papers.akyuz_problems():
        updates: list[Any] = []
        solve(problem, "cavrs", on_progress=updates.append)
        ours = [stage.evaluation.cost for stage in stages_of(problem, updates)]
        printed = [row[f"cost_{stage}"] for stage in ("initial", "stage2", "stage3", "final")]
        gaps.append(ours[-1] / float(printed[-1]) - 1)
        others = (f"{m} {cost(problem, m, SEARCH_SECONDS):g}" for m in ("sweep", "tabu", "best"))
        print(f"  {row['problem']:4} printed {' '.join(printed)}  ours", *map(round, ours), *others)
    print(f"  cavrs is {fmean(gaps):+.2%} from the printed final costs on average")


def timed(name: str, work: Callable[[], object]) -> None:
    seconds = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        outcome = work()
        seconds.append(time.perf_counter() - began)
    print(f"  {name:44} {min(seconds):6.2f} to {max(seconds):.2f} s  {outcome}")


def trend(depot: str | None) -> str:
    analysis = start_analysis(datasets.of_the_thesis(depot).problems, NO_HURRY)
    analysis.wait()
    return "; ".join(f"{m}: {reliability(results_of(analysis), m)}" for m in MEASURES)


def speed() -> None:
    print(f"\nSeconds over {REPEATS} runs, and the cost. PyVRP's first plan is the peer.")
    large = read_problem(DATA / "public" / "cvrp" / "X-n1001-k43.vrp")
    timed("sadf, 500 settings on dataset 26", lambda: cost(papers.fenerci_dataset(26), "sadf"))
    timed("savings, 1,000 stops", lambda: cost(large, "savings"))
    timed("ssa, 1,000 stops", lambda: cost(large, "ssa"))
    timed("cavrs, 1,000 stops", lambda: cost(large, "cavrs"))
    timed(
        "pyvrp, 1,000 stops, one iteration",
        lambda: (
            evaluate(large, solve(large, "pyvrp", workers=1, parameters={"iterations": 1})).cost
        ),
    )
    timed("trend analysis, 26 datasets", lambda: trend(None))
    timed("trend analysis, true depots", lambda: trend(datasets.TRUE_DEPOT))


def main() -> None:
    print(describe_machine())
    parts = {"costs": (fenerci_costs, fenerci_trend, akyuz_costs), "speed": (speed,)}
    for name in sys.argv[1:] or parts:
        for part in parts[name]:
            part()


if __name__ == "__main__":
    main()
