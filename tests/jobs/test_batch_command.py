import csv
import json
from functools import partial
from pathlib import Path

import pytest

from benchmarks.dask_cluster import dask_cluster
from engine.jobs.batch import Batch
from engine.jobs.job import Job
from engine.samples import thesis_samples
from tests.support.command_line import QUICK, SITES
from tests.support.tasks import die, until, wait_for_file

BANK = """id,name,kind,x,y,demand,date,depot
W,West,depot,0,0,,,
E,=East,depot,100,0,,,
A,,atm,10,0,1,2026-03-02,
B,,atm,90,0,1,2026-03-02,
C,,atm,80,0,1,2026-03-02,West
A,,atm,10,0,1,2026-03-03,
X,,atm,lost,0,1,2026-03-03,W
"""


def folder_of(**files):
    Path("days").mkdir(exist_ok=True)
    for name, content in files.items():
        Path("days", name.replace("_", ".")).write_text(content)


def summary(folder="out"):
    rows = csv.DictReader(Path(folder, "summary.csv").read_text("utf-8-sig").splitlines())
    return {row["Problem"]: row for row in rows}


def routes(folder):
    return {p.name: json.loads(p.read_text())["routes"] for p in Path(folder).glob("*.json")}


def test_a_bad_file_costs_only_itself_and_a_rerun_does_only_what_has_changed(cashroute):
    folder_of(one_csv=SITES, two_csv=SITES, bad_csv="hello", summary_csv=SITES)
    run = partial(cashroute, "batch", "days", "--out", "out", "--json", "--format", "xlsx", *QUICK)
    first = run()
    statuses = {name: row["Status"] for name, row in summary().items()}
    assert statuses == {"bad": "failed", **dict.fromkeys(["one", "summary", "two"], "planned")}
    assert (first.status, summary()["summary"]["File"]) == (1, "summary_2.json")
    assert "bad.csv" in summary()["bad"]["Cause"]
    assert cashroute("check", "days/one.csv", "out/one.json").status == 0

    folder_of(bad_csv=SITES, two_csv=SITES.replace("30,40", "30,0"))
    Path("out/summary_2.xlsx").unlink()
    second = run()
    assert (second.status, second.json["skipped"], summary()["two"]["Cost"]) == (0, 1, "120")
    assert run().json["skipped"] == 4


def test_a_table_is_cut_by_depot_and_date(cashroute):
    result = cashroute("batch", "bank.csv", "--out", "out", "--method", "ssa", bank_csv=BANK)
    found = {name: (row["Cost"], row["Unserved"]) for name, row in summary().items()}
    assert found == {
        "bank, West, 2026-03-02": ("160", "0"),
        "bank, =East, 2026-03-02": ("20", "0"),
        "bank, West, 2026-03-03": ("20", "1"),
    }
    assert (result.status, "2 planned, 1 incomplete" in result.out) == (1, True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["days", "--out", "days"], "a folder of their own"),
        (["nowhere", "--out", "out"], "no such file"),
        (["days", "--out", "out", "--method", "magic"], 'no method "magic"'),
        (["days", "--out", "out", "--scheduler", "tls://127.0.0.1:1"], "cannot be reached. TLS"),
        (["days", "--out", "sites.csv"], "cannot be written"),
        (["lost.csv", "--out", "out"], 'row 6, column "depot": "Wset" is not among the depots'),
    ],
)
def test_what_is_wrong_for_all_is_refused(cashroute, words, cause):
    folder_of(one_csv=SITES)
    result = cashroute("batch", *words, lost_csv=BANK.replace(",West\n", ",Wset\n"))
    assert (result.status, cause in result.err) == (2, True)


def test_a_cluster_gives_the_same_plans_and_outlives_a_worker(cashroute, monkeypatch, tmp_path):
    folder_of(**{f"{n}_csv": s.sites_path.read_text() for n, s in enumerate(thesis_samples()[:3])})
    flags = "--capacity", 100, "--seed", 7, *QUICK
    assert cashroute("batch", "days", "--out", "here", *flags).status == 0
    with dask_cluster(2) as (address, workers):
        there = cashroute("batch", "days", "--out", "there", "--scheduler", address, *flags)
        assert (there.status, routes("there"), len(routes("here"))) == (0, routes("here"), 3)

        monkeypatch.setenv("CASHROUTE_SCHEDULER", address)
        (started := tmp_path / "started").mkdir()
        waiting = partial(Job, partial(wait_for_file, started, gate := tmp_path / "gate"))
        batch = Batch(dict.fromkeys("abc", waiting))
        until(lambda: {int(path.name) for path in started.iterdir()} == {w.pid for w in workers})
        workers[0].kill()
        workers[0].wait()
        gate.touch()
        batch.wait(120)
        assert [job.result for job in batch.finished.values()] == [workers[1].pid] * 3

        for path in (gate, *started.iterdir()):
            path.unlink()
        batch = Batch({"dies": partial(Job, die), "is stopped": waiting}, workers=1)
        until(lambda: any(started.iterdir()))
        batch.stop()
        batch.wait(120)
        assert (list(batch.failures), list(batch.finished)) == (["dies"], ["is stopped"])
