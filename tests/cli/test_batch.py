import csv
import json
import os
import sys
from functools import cache, partial
from pathlib import Path

import pytest

from benchmarks.dask_cluster import dask_cluster
from engine.intake.samples import thesis_samples
from engine.jobs.batch import Batch
from engine.jobs.job import Job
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


@pytest.mark.slow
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


@pytest.fixture
def batch(cashroute):
    return partial(cashroute, "batch", "--out", "out", "--method", "ssa", "--date", "2026-03-02")


def outcomes():
    return {name.split(", ")[1]: row.get("Cost") or row["Cause"] for name, row in summary().items()}


def test_a_misspelt_depot_costs_only_its_rows(batch):
    assert batch("bank.csv", bank_csv=BANK.replace(",West\n", ",Wset\n")).status == 1
    cause = 'bank.csv, row 6, column "depot": "Wset" is not among the depots: W and E.'
    assert outcomes() == {"West": "20", "=East": "20", "Wset": cause}


def test_a_faulty_depot_is_named_and_keeps_its_own_stops(batch):
    fleet = "name,count,depot\nOne,1,W\nTwo,1,E"
    bank = BANK.replace("depot,0,0", "depot,O,0")
    result = batch("bank.csv", "--fleet", "fleet.csv", bank_csv=bank, fleet_csv=fleet)
    found, fault = outcomes(), 'row 2, column "x"'
    assert (result.status, found["=East"], fault in found["West"]) == (1, "180", True)
    assert fault in summary()["bank, =East, 2026-03-02"]["Notices"]


def test_a_depot_without_vans_is_not_the_nearest(batch):
    fleet = "name,count,depot\nOne,2,W\nTwo,0,E"
    assert batch("bank.csv", "--fleet", "fleet.csv", bank_csv=BANK, fleet_csv=fleet).status == 0
    assert outcomes() == {"West": "180"}


def test_notices_are_said_once_and_stand_in_the_summary(batch):
    result, notice = batch("bank.csv", bank_csv=BANK.replace("demand", "zz")), "counts as one unit"
    assert result.err.count(notice) == 1
    assert [notice in row["Notices"] for row in summary().values()] == [True, True]


def test_a_new_plan_leaves_no_crew_sheet_of_the_old_one(batch):
    batch("sites.csv", "--format", "csv")
    batch("sites.csv", sites_csv=SITES.replace("A,atm", "Zed,atm"))
    assert list(Path("out").glob("sites*.csv")) == []
    batch("sites.csv", "--format", "csv")
    assert "Zed" in next(Path("out").glob("sites*.csv")).read_text("utf-8-sig")


def test_an_input_among_the_results_is_not_overwritten(cashroute):
    Path("out").mkdir()
    (fleet := Path("out/sites.csv")).write_text("name,count\nVan,2")
    cashroute("batch", "sites.csv", "--out", "out", "--fleet", fleet, "--format", "csv", *QUICK)
    assert (fleet.read_text(), summary()["sites"]["File"]) == ("name,count\nVan,2", "sites_2.json")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a file's name is always Unicode")
def test_a_file_name_need_not_be_utf_8(cashroute):
    folder_of(**{os.fsdecode(b"g\xfcn_csv"): SITES, os.fsdecode(b"k\xf6t\xfc_csv"): "hello"})
    cashroute("batch", "days", "--out", "out", "--method", "ssa")
    statuses = {name: row["Status"] for name, row in summary().items()}
    assert statuses == {"g\ufffdn": "planned", "k\ufffdt\ufffd": "failed"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["days", "--out", "days"], "a folder of their own"),
        (["nowhere", "--out", "out"], "no such file"),
        (["days", "--out", "out", "--method", "magic"], 'no method "magic"'),
        (["days", "--out", "out", "--scheduler", "tls://127.0.0.1:1"], "cannot be reached. TLS"),
        (["days", "--out", "sites.csv"], "cannot be written"),
        (["days", "--out", ".", "--fleet", "summary.csv"], "would overwrite this input"),
    ],
)
def test_what_is_wrong_for_all_is_refused(cashroute, words, cause):
    folder_of(one_csv=SITES)
    result = cashroute("batch", *words)
    assert (result.status, cause in result.err) == (2, True)


def test_offline_a_scheduler_must_be_on_this_machine(batch, monkeypatch):
    monkeypatch.setattr("engine.jobs.cluster._client", cache(pytest.fail))
    result = batch("sites.csv", "--offline", "--scheduler", "tcp://dask.invalid:8786")
    assert (result.status, "this is offline" in result.err) == (2, True)


@pytest.mark.slow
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
