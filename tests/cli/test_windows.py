"""What Windows does to files and streams, as far as another system can imitate it."""

import errno
import io
import json
import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest

from engine.base import folders, windows
from engine.base.file_access import failure_of
from engine.cli import main
from engine.outputs.downloads import file_name
from engine.roads.opening import keep_upload
from engine.store import database, plan_list, registers
from engine.store.batch_results import BatchResults
from tests.support.command_line import SITES
from tests.support.registers import register

pytestmark = pytest.mark.without_search

SAVINGS = ("--method", "savings")
NAMED = "id,kind,x,y\nD,depot,0,0\nŞişli→Işık,atm,3,4\n"


@pytest.fixture
def on_windows(monkeypatch):
    monkeypatch.setattr(windows, "IS_RUNNING", True)


@pytest.fixture
def locked(monkeypatch):
    """The names of the files that Excel has open: they cannot be written, replaced or deleted."""
    names = set()

    def guard(method, path_of=lambda path, *rest: path):
        usual = getattr(Path, method)

        def guarded(*arguments, **keywords):
            if Path(path_of(*arguments)).name in names:
                raise PermissionError(errno.EACCES, "Access is denied")
            return usual(*arguments, **keywords)

        monkeypatch.setattr(Path, method, guarded)

    guard("write_bytes")
    guard("unlink")
    guard("replace", lambda source, target: target)
    monkeypatch.setattr(folders, "_RETRY_AFTER_S", (0,))
    return names


def test_a_locked_output_is_kept_beside_it(cashroute, locked):
    locked.add("day.json")
    for spare in ("day (2).json", "day (3).json"):
        done = cashroute("solve", "sites.csv", *SAVINGS, "--out", "day.json", day_json="old")
        assert (done.status, f'such as Excel. The result is in "{spare}"' in done.err) == (2, True)
        assert json.loads(Path(spare).read_bytes())["cost"] == 140
    assert Path("day.json").read_text() == "old"


def test_a_locked_output_does_not_cost_a_register_its_day(cashroute, locked):
    registers.create(register(), "Made")
    locked.add("day.csv")
    flags = ("--register", "network", "--date", "2099-01-05", "--out", "day.csv", *SAVINGS)
    done = cashroute("solve", "one.csv", *flags, one_csv="id,amount\n7,30\n", day_csv="old")
    assert (done.status, [e.name for e in plan_list.entries()]) == (2, ["network, 2099-01-05"])


def test_a_batch_goes_on_past_a_locked_summary_and_workbook(cashroute, locked):
    words = ("batch", "day.csv", *SAVINGS, "--out", "out", "--format", "xlsx")
    Path("out").mkdir()
    for name in ("summary.csv", "day.xlsx"):
        Path("out", name).write_text("old")
        locked.add(name)
    done = cashroute(*words, day_csv=SITES)
    assert (done.status, done.err.splitlines()[-1].count("such as Excel")) == (2, 2)
    assert ("1 planned" in done.out, "summary (2).csv" in done.out) == (True, True)
    assert "day (2).json" in Path("out/summary (2).csv").read_text("utf-8-sig")
    assert json.loads(Path("out/day (2).json").read_bytes())["cost"] == 140
    assert Path("out/day (2).xlsx").read_bytes()[:2] == b"PK"

    locked.remove("summary.csv")
    still = cashroute(*words)
    assert (still.status, "such as Excel" in still.err) == (1, True)

    locked.clear()
    again = cashroute(*words, "--json")
    assert (again.status, again.json["skipped"]) == (0, 0)
    assert Path("out/day.xlsx").read_bytes()[:2] == b"PK"


def test_a_summary_that_is_closed_in_time_gets_its_own_name(tmp_path, locked):
    results = BatchResults(tmp_path, [], "en")
    locked.add("summary.csv")
    results.note_failure(results.add_problem("day"), "No depot.")
    locked.clear()
    results.finish()
    assert (results.locked, [path.name for path in tmp_path.iterdir()]) == ({}, ["summary.csv"])
    assert b"No depot." in results.summary_path.read_bytes()


def test_a_file_that_is_open_for_a_moment_is_replaced(tmp_path, locked, monkeypatch):
    locked.add("file")
    monkeypatch.setattr(folders.time, "sleep", lambda seconds: locked.clear())
    folders.write_atomically(tmp_path / "file", b"new")
    assert (tmp_path / "file").read_bytes() == b"new"


def test_roads_that_a_job_is_reading_can_be_uploaded_again(locked):
    locked.add((path := keep_upload("roads.csv", b"from,to,km")).name)
    assert keep_upload("again.csv", b"from,to,km") == path


def test_a_locked_input_gets_a_hint(cashroute, monkeypatch):
    def refuse(*arguments):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "open", refuse)
    assert "open in another program" in cashroute("read", "sites.csv").err


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("NUL.csv", "for a device"),
        ("com1.day.csv", "for a device"),
        ("day 10:30.csv", "allows no :"),
        ("d" * 300 + ".csv", "over Windows' limit"),
    ],
)
def test_a_bad_name_is_refused_before_the_solve(cashroute, on_windows, name, cause):
    done = cashroute("solve", "sites.csv", *SAVINGS, "--out", name)
    assert (done.status, cause in done.err, done.out) == (2, True, "")


def test_a_batchs_names_are_no_devices_and_fit_the_longest_path(tmp_path, on_windows):
    folder = tmp_path / ("f" * (210 - len(str(tmp_path))))
    results = BatchResults(folder, [], "en")
    *short, long = map(results.add_problem, ["Aux", "LPT²", "Console", "Ş" * 100])
    assert short == ["Aux_2", "LPT²_2", "Console"]
    assert len(str(folder / f"{long}_999 (99).cashroute")) == windows.LONGEST_PATH
    assert "limit" not in failure_of(FileNotFoundError(2, "Not found"), folder / long)


def test_a_downloads_name_suits_windows():
    names = [file_name(name, ".csv") for name in ("con", 'a:b*"c"', "Ş" * 500)]
    assert [(windows.fault_in_name(name), len(name) < 100) for name in names] == [("", True)] * 3


def test_a_batch_leaves_out_windows_own_files(cashroute):
    Path("days").mkdir()
    for name in ("desktop.ini", "Thumbs.db", "~$day.xlsx"):
        Path("days", name).write_text("x")
    assert "no file in it to plan" in cashroute("batch", "days", "--out", "out").err


def test_trend_expands_a_pattern_that_the_shell_did_not(cashroute):
    done = cashroute("trend", "day*.csv", day1_csv=SITES, day2_csv="hello")
    assert (done.status, "day1: 3 stops" in done.err, "day2.csv" in done.err) == (2, True, True)


@pytest.mark.parametrize(
    ("code_page", "is_windows", "printed"),
    [
        ("cp1252", True, "Şişli→Işık".encode()),
        ("cp857", False, "Şişli\\u2192Işık".encode("cp857")),
        ("cp1252", False, rb"\u015ei\u015fli\u2192I\u015f\u0131k"),
    ],
)
def test_no_code_page_loses_a_letter(tmp_path, monkeypatch, code_page, is_windows, printed):
    (path := tmp_path / "Çağrı.csv").write_text(NAMED, "utf-8")
    monkeypatch.setattr(windows, "IS_RUNNING", is_windows)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(
            sys, name, io.TextIOWrapper(io.BytesIO(), code_page, write_through=True)
        )
    assert main(["solve", str(path), *SAVINGS]) == 0
    assert printed in sys.stdout.buffer.getvalue()


def test_a_closed_pipe_ends_the_command_quietly(cashroute, on_windows, monkeypatch):
    def say(text):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr("engine.cli.printing.say", say)
    with Path(os.devnull).open("w") as stream:
        monkeypatch.setattr(sys, "stdout", stream)
        assert main(["read", "sites.csv"]) == 141


def test_advice_is_quoted_for_cmd(cashroute, on_windows):
    done = cashroute("read", "day.csv", day_csv="x;y;cash demand\n1;2;1.250\n")
    assert ('"cash demand=,"' in done.err, "'cash" in done.err) == (True, False)


@pytest.mark.parametrize(
    ("path", "is_remote"),
    [
        (r"\\server\share\data", True),
        (r"\\?\UNC\server\share\data", True),
        (r"C:\Users\data", False),
        (r"\\?\C:\Users\data", False),
        ("/var/lib/cashroute", False),
    ],
)
def test_the_server_warns_of_a_network_drive(cashroute, monkeypatch, path, is_remote):
    class Folder(PureWindowsPath):
        def resolve(self):
            return self

    monkeypatch.setattr("engine.cli.commands.data_folder", lambda: Folder(path))
    monkeypatch.setattr("runpy.run_path", lambda path: {"serve": lambda *a, **k: None})
    assert ("network drive" in cashroute("serve").err) == is_remote


def test_the_database_has_no_write_ahead_log():
    plan_list.entries()
    with closing(sqlite3.connect(folders.data_folder() / database.FILE_NAME)) as file:
        assert file.execute("PRAGMA journal_mode").fetchone() == ("delete",)
