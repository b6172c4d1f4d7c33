"""Routes under an exposure limit, and ten days of unpredictable arrivals.

python -m benchmarks.security [exposure|arrivals]...
"""

import csv
from pathlib import Path
from statistics import fmean

from benchmarks.instances import DATA
from benchmarks.parts import run_parts
from engine import Planar, Problem, Rules, Security, Site, VehicleType, evaluate, solve
from engine.intake.samples import samples
from engine.model.arrivals import minutes_apart
from engine.model.evaluator.past_arrivals import arrivals_in, with_past_arrivals, with_security

SECONDS, DAYS, GAP_MIN = 10, 10, 30


def read_rctvrp(path: Path) -> Problem:
    """The count of nodes, the limit, what each hands over, and their positions."""
    count, limit, *numbers = map(float, path.read_text().split())
    pickups, places = numbers[: int(count)], numbers[int(count) :]
    sites = (
        Site(str(n), places[2 * n], places[2 * n + 1], kind="atm" if n else "depot", pickup=pickup)
        for n, pickup in enumerate(pickups)
    )
    rules = Rules(security=Security(risk_limit=limit))
    return Problem(tuple(sites), (VehicleType(),), Planar(), rules=rules)


def exposure() -> None:
    print(f"\nGap to the best known, {SECONDS} s and one worker")
    folder, gaps = DATA / "public/rctvrp", []
    for row in csv.DictReader((folder / "bks.csv").read_text().splitlines()):
        problem, known = read_rctvrp(folder / f"{row['instance']}.txt"), float(row["value"])
        result = evaluate(problem, solve(problem, seconds=SECONDS, workers=1))
        cost = result.cost if result.feasible else float("inf")
        gaps.append(100 * (cost / known - 1))
        is_beaten = cost < known - 0.01  # which is more than its rounding
        figures = f"{cost:9.2f}  known {known:8.2f}  {gaps[-1]:+.2f}%"
        print(f"  {row['instance']:17}{figures}{'  beaten' if is_beaten else ''}", flush=True)
    floored = fmean(max(0.0, gap) for gap in gaps)
    print(f"  MEAN {fmean(gaps):+.3f}%; with the beaten ones as 0, {floored:+.3f}%")


def arrivals() -> None:
    print(
        f"\nThe Istanbul sample, {GAP_MIN} minutes from the last three arrivals, {SECONDS} s a day"
    )
    problem, security = samples()[0].open().problem, Security(arrival_gap_min=GAP_MIN)
    extras, days = [], list[dict[str, float]]()
    for day in range(DAYS):
        today = with_security(problem, security)
        result = evaluate(today, solve(today, seconds=SECONDS, seed=day))
        free = evaluate(problem, solve(problem, seconds=SECONDS, seed=day))
        starts = {h.site.id: h.start_min for journey in result.journeys for h in journey.stops}
        near = {
            atm
            for atm, start in starts.items()
            if any(minutes_apart(start, past[atm]) < GAP_MIN - 1e-5 for past in days[-3:])
        }
        excused = {atm for atm, memory in today.memories.items() if memory.waived}
        extras.append(100 * (result.cost / free.cost - 1))
        print(
            f"  day {day + 1:2}: {result.cost:7,.0f} against {free.cost:,.0f} {extras[-1]:+5.1f}%  "
            f"{len(result.journeys)} vans, {len(result.unserved)} unserved, "
            f"{len(result.violations)} rules broken; too near: {len(near - excused)}, "
            f"and {len(near & excused)} whose window forbids it",
            flush=True,
        )
        days.append(starts)
        security = with_past_arrivals(security, [arrivals_in(result)])
    print(f"  MEAN {fmean(extras):+.1f}%; from the fourth day, {fmean(extras[3:]):+.1f}%")


if __name__ == "__main__":
    run_parts(exposure, arrivals)
