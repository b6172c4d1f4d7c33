"""`cashroute backup` and `cashroute restore`."""

import json
import os
import random
import shutil
import sqlite3
import threading
import zipfile
from contextlib import closing
from itertools import count
from pathlib import Path

import pytest

from engine.base import folders, visitor
from engine.base.folders import data_folder, road_file
from engine.editing.state import Edit, State
from engine.intake import geocoding, saved_mappings
from engine.intake.sites_file import SitesFile
from engine.store import backup, database, plan_list, preferences
from engine.store.backup_format import MANIFEST
from engine.store.road_files import _DIGEST
from engine.store.working_plan import WorkingPlan
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from tests.support.outside import ROOT
from tests.support.roads import ROADS, on_roads
from tests.support.square import plan_of

pytestmark = pytest.mark.without_search


@pytest.fixture(autouse=True)
def _awkward_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("CASHROUTE_DATA_DIR", str(tmp_path / "Çağrı Işık #1 %20" / "data"))
    monkeypatch.setenv("CASHROUTE_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(folders, "_RETRY_AFTER_S", (0,))


def save(number=0):
    """Saves a plan on roads of its own, and returns its id."""
    draft = on_roads(roads=ROADS.replace("North", f"North {number}"))
    work = WorkingPlan.begin(Edit("Opened", State(draft, plan_of("DBAD"))))
    assert not work.save_failure
    return work.saved_as.id


def contents(folder):
    """Each file by name. A copy of a database has the same rows, but not the same bytes."""

    def content(path):
        if path.suffix != ".sqlite":
            return path.read_bytes()
        with closing(sqlite3.connect(path)) as file:
            return [*file.iterdump(), *file.execute("PRAGMA user_version")]

    return {p.relative_to(folder).as_posix(): content(p) for p in folder.rglob("*") if p.is_file()}


def lacking_roads(folder):
    named = set(_DIGEST.findall("".join(map(str, contents(folder)[database.FILE_NAME]))))
    assert named
    return named - {path.name for path in (folder / "roads").iterdir()}


def test_all_that_is_saved_comes_back(cashroute):
    plan_id = save()
    for who in (visitor.OWNER, visitor.Visitor("planner@bank.example")):
        with visitor.acting_for(who):
            preferences.save_locale("tr")
            saved_mappings.remember(
                SitesFile(Source("s.csv", b"x,y\n1,2"), ReadOptions(decimal=","))
            )
            with geocoding._open_cache(who.folder):
                pass
    before = contents(data_folder())
    (data_folder() / "Cache").mkdir()  # where Windows has it
    (data_folder() / "Cache" / "compiled").write_text("can be made again")
    Path("yedek").mkdir()

    assert cashroute("backup", "yedek").status == 0
    (made,) = Path("yedek").iterdir()
    done = cashroute("restore", made, "--data-dir", "başka")
    assert (done.status, "before" in done.out, len(before)) == (0, False, 9)
    assert contents(Path("başka")) == before
    assert WorkingPlan.reopen(plan_id).history.state.evaluation.cost == 12
    if os.name == "posix":
        secret = (made, Path("başka"), Path("başka", database.FILE_NAME))
        assert [path.stat().st_mode & 0o077 for path in secret] == [0, 0, 0]


def test_a_backup_taken_during_saves_restores_whole(cashroute, monkeypatch):
    source, ids, done, saved = data_folder(), [save()], threading.Event(), threading.Semaphore(0)
    errors = []

    def save_and_delete():
        try:
            for number in count(1):
                ids.append(save(number))
                for path in road_file("").iterdir():
                    os.utime(path, (0, 0))  # so that the deletion takes its roads along
                plan_list.delete(ids.pop(0))
                saved.release()
                if done.wait(0.01):
                    return
        except Exception as error:
            errors.append(error)

    (saver := threading.Thread(target=save_and_delete)).start()
    try:
        for number in range(12):
            assert saved.acquire(timeout=60), errors
            backup.back_up(Path(f"{number}.zip"))
    finally:
        done.set()
        saver.join()
    seen = set()
    for number in range(12):
        assert cashroute("restore", f"{number}.zip", "--data-dir", f"to{number}").status == 0
        assert (data_folder() != source, lacking_roads(data_folder())) == (True, set())
        for entry in plan_list.entries():
            assert WorkingPlan.reopen(entry.id).history.state.evaluation.cost == 12
            seen.add(entry.id)
    assert (errors, len(seen) > 1) == ([], True)


def test_roads_that_come_while_the_others_are_copied_are_in_the_backup(cashroute, monkeypatch):
    first, add, later = save(), backup._add, []

    def add_during_a_save(archive, path, name):
        if not later:
            later.append(save(1))
            for each in road_file("").iterdir():
                os.utime(each, (0, 0))
            plan_list.delete(first)
        add(archive, path, name)

    monkeypatch.setattr(backup, "_add", add_during_a_save)
    cashroute("backup", "b.zip")
    cashroute("restore", "b.zip", "--data-dir", "other")
    assert ([e.id for e in plan_list.entries()], lacking_roads(Path("other"))) == (later, set())


def test_no_save_can_delete_roads_while_the_database_is_copied(cashroute, monkeypatch):
    save()
    snapshot = backup._snapshot

    def snapshot_and_write(path, scratch):
        copy = snapshot(path, scratch)
        with closing(sqlite3.connect(path, 0)) as other, pytest.raises(sqlite3.OperationalError):
            other.execute("BEGIN IMMEDIATE")
        return copy

    monkeypatch.setattr(backup, "_snapshot", snapshot_and_write)
    assert cashroute("backup", "b.zip").status == 0


def test_an_earlier_versions_data_is_backed_up_as_it_is_and_opens(cashroute):
    shutil.copytree(ROOT / "tests/releases/8ac58c3/data", source := data_folder())
    before = contents(source)
    cashroute("backup", "b.zip")
    cashroute("restore", "b.zip", "--data-dir", "other")
    assert contents(source) == contents(Path("other")) == before
    assert plan_list.entries()


def test_a_restore_keeps_what_was_there_even_if_that_is_damaged(cashroute):
    first = save()
    cashroute("backup", "b.zip")
    save(1)
    for name in (database.FILE_NAME, f"{database.FILE_NAME}-journal", "notes.txt"):
        (data_folder() / name).write_text(name)
    roads = contents(road_file(""))
    done = cashroute("restore", "b.zip")
    (aside,) = data_folder().glob("before-restore-*")
    assert (done.status, str(aside) in done.out) == (0, True)
    assert [path.read_text() == path.name for path in aside.glob("plans*")] == [True, True]
    assert (contents(aside / "roads"), (data_folder() / "notes.txt").exists()) == (roads, True)
    assert [entry.id for entry in plan_list.entries()] == [first]


@pytest.mark.parametrize("failing", range(4))
def test_a_restore_that_meets_a_locked_file_changes_nothing(cashroute, monkeypatch, failing):
    save()
    cashroute("backup", "b.zip")
    save(1)
    before, calls = contents(data_folder()), count()

    def move(source, target):
        if next(calls) == failing:
            raise PermissionError(13, "Access is denied")
        source.replace(target)

    monkeypatch.setattr("engine.store.restore.move", move)
    done = cashroute("restore", "b.zip")
    assert (done.status, "Is the server still running?" in done.err) == (2, True)
    assert (contents(data_folder()), len(list(data_folder().iterdir()))) == (before, 2)


def with_file(name):
    def change(files):
        manifest = json.loads(files[MANIFEST])
        files |= {
            name: b"x",
            MANIFEST: json.dumps({**manifest, "files": [*manifest["files"], name]}),
        }

    return change


def with_sql(script):
    def change(files):
        with closing(sqlite3.connect(":memory:")) as file:
            file.deserialize(files[database.FILE_NAME])
            file.executescript(script)
            files[database.FILE_NAME] = file.serialize()

    return change


STRAYS = ("../out", "roads/../../out", "/out", "C:/out", "..\\out", "roads/nul", "sign-in.toml")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        *((with_file(name), "no part of a backup") for name in STRAYS),
        (lambda files: files.pop(MANIFEST), "not a backup"),
        (lambda files: files.update({MANIFEST: "[]"}), "not a backup"),
        (lambda files: files.update({MANIFEST: '{"version": 2}'}), "newer Cashroute"),
        (lambda files: files.pop(max(files)), 'lacks "roads/'),
        (lambda files: files.update({"plans.sqlite": files["plans.sqlite"][:9000]}), "damaged"),
        (with_sql(f"PRAGMA user_version = {database.VERSION + 1}"), "newer Cashroute"),
        (with_sql("DROP TABLE plans"), "no such table"),
        (with_sql("PRAGMA user_version = 0"), "another program's"),
    ],
)
def test_a_bad_backup_is_refused_and_changes_nothing(cashroute, tmp_path, change, cause):
    save()
    with zipfile.ZipFile(backup.back_up(Path("good.zip"))) as good:
        change(files := {name: good.read(name) for name in good.namelist()})
    with zipfile.ZipFile("bad.zip", "w") as bad:
        for name, content in files.items():
            bad.writestr(name, content)
    before = contents(tmp_path)
    done = cashroute("restore", "bad.zip")
    assert (done.status, cause in done.err, contents(tmp_path)) == (2, True, before)


def test_a_changed_byte_is_refused_or_does_not_matter(cashroute):
    save()
    good, expected = backup.back_up(Path("good.zip")).read_bytes(), contents(data_folder())
    rng, statuses = random.Random(0), set()
    for number in range(30):
        at = rng.randrange(len(good) - 400 if number % 2 else 0, len(good))  # the index is last
        Path("bad.zip").write_bytes(good[:at] + bytes([good[at] ^ 255]) + good[at + 1 :])
        statuses.add(status := cashroute("restore", "bad.zip", "--data-dir", number + 1).status)
        assert contents(data_folder()) == ({} if status else expected)
    assert statuses == {0, 2}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["backup", "taken.zip"], "overwrites nothing"),
        (["backup", "nowhere"], "a folder that exists"),
        (["backup", "nowhere/b.zip"], "folder does not exist"),
        (["backup", "b" * 300 + ".zip"], "No backup was made"),
        (["backup", "b.zip", "--data-dir", "empty"], "Nothing is saved"),
        (["restore", "gone.zip"], "cannot be opened"),
        (["restore", "taken.zip"], "not a backup"),
    ],
)
def test_a_bad_path_is_refused(cashroute, words, cause):
    save()
    done = cashroute(*words, taken_zip="mine")
    assert (done.status, cause in done.err, Path("taken.zip").read_text()) == (2, True, "mine")


def test_a_damaged_database_makes_no_backup(cashroute):
    save()
    with (data_folder() / database.FILE_NAME).open("r+b") as file:
        file.seek(4096)
        file.write(b"\xff" * 4096)
    Path("out").mkdir()
    done = cashroute("backup", "out")
    assert (done.status, "damaged" in done.err, list(Path("out").iterdir())) == (2, True, [])
