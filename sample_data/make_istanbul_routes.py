"""Writes istanbul_synthetic_routes.csv: `python sample_data/make_istanbul_routes.py`.

They stand for routes that were drawn by hand: a sector for each van, within all the rules.
"""

from pathlib import Path

from engine import evaluate, solve
from engine.intake.samples import samples


def routes_csv() -> str:
    problem = samples()[0].open().problem
    journeys = evaluate(problem, solve(problem, "sweep", seconds=600)).journeys
    rows = (f"{h.site.id},{j.vehicle},{h.number}\n" for j in journeys for h in j.stops)
    return "id,vehicle,sequence\n" + "".join(rows)


if __name__ == "__main__":
    Path(__file__).with_name("istanbul_synthetic_routes.csv").write_bytes(routes_csv().encode())
