"""Runs `cashroute` in this process, in a folder that holds the square as sites.csv."""

import json
from typing import NamedTuple

import pytest

from engine.cli import main

SITES = "id,kind,x,y,demand\nD,depot,0,0,\nA,atm,30,0,4\nB,atm,0,40,3\nC,atm,30,40,2\n"
QUICK = ("--param", "iterations=300")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cashroute(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sites.csv").write_text(SITES)

    def run(*words, **files):
        for name, content in files.items():
            (tmp_path / name.replace("_", ".")).write_text(content, encoding="utf-8")
        try:
            status = main(list(map(str, words)))
        except SystemExit as leaving:
            status = leaving.code
        return Outcome(status, *capsys.readouterr())

    return run
