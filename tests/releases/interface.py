"""What a program can rely on, as plain data: public names, flags, settings and answers."""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import re
import typing
from functools import cached_property

import engine
from engine.cli import arguments, main
from engine.model.problem import Problem
from tests.support.outside import ROOT

_SAMPLES = ROOT / "sample_data"
_DAY = f"{_SAMPLES}/istanbul_atms.csv", "--fleet", f"{_SAMPLES}/istanbul_fleet.csv"
_PLANE = f"{_SAMPLES}/akyuz_50.csv", "--capacity", "80"
_BANK = f"{_SAMPLES}/fenerci_bank.csv", "--fleet", f"{_SAMPLES}/fenerci_fleet.csv"
_HISTORY = f"{_SAMPLES}/istanbul_synthetic_history.csv"
_CARRIER = [f"{_SAMPLES}/carrier/{name}.csv" for name in ("orders", "items", "tariff")]
_DRIVEN = "--driven", f"{_SAMPLES}/istanbul_synthetic_routes.csv"

BATCH = "batch", "schedule.csv", "--method", "savings", "--out", "batch", "--workers", "2"

# In order, in one empty folder.
COMMANDS = {
    "read": ("read", _DAY[0]),
    "solve": ("solve", *_DAY, *_DRIVEN, "--param", "iterations=50", "--out", "plan.json"),
    "solve, with a sweep": ("solve", *_PLANE, "--method", "sard", "--improve", "2opt"),
    "solve, with too few vans": ("solve", *_PLANE, "--vehicles", "1", "--method", "savings"),
    "solve, refused": ("solve", *_PLANE, "--method", "none"),
    "check": ("check", *_DAY, "plan.json"),
    "check, with a broken rule": ("check", *_DAY, "plan.json", "--insured-limit", "1000000"),
    "batch": ("batch", *_BANK, "--method", "savings", "--out", "plans", "--workers", "2"),
    "trend": ("trend", *_BANK, "--seconds", "0.1"),
    "week": ("week", *_BANK, "--method", "switch", "--seconds", "600"),
    "week, from stocks": ("week", *_DAY, "--history", _HISTORY, "--days", "2", "--seconds", "2"),
    "forecast": ("forecast", _HISTORY, "--days", "2"),
    "carrier": ("carrier", _CARRIER[0], "--items", _CARRIER[1], "--tariff", _CARRIER[2]),
}


def public_names():
    """Each exported name, and each member that can be reached from one, by the way to it."""
    found = {}
    for name in engine.__all__:
        value = getattr(engine, name)
        found[name] = _parameters(value)
        found |= _members(name, value) if inspect.isclass(value) else {}
    hints = typing.get_type_hints(engine.solve)
    (progress,) = _own_classes(hints["on_progress"])
    return found | _members("solve(on_progress)", progress)


def flags():
    """By command, each flag and positional argument with what it takes."""
    commands = arguments._parser()._subparsers._group_actions[0].choices
    return {
        name: {
            word: {
                "nargs": action.nargs,
                "is_required": action.required,
                "choices": action.choices and list(action.choices),
                "default": repr(action.default),
            }
            for action in parser._actions
            if not isinstance(action, argparse._HelpAction)
            for word in action.option_strings or [action.metavar]
        }
        for name, parser in commands.items()
    }


def setting_names():
    sources = (path.read_text("utf-8") for path in ROOT.glob("engine/**/*.py"))
    return sorted({name for text in sources for name in re.findall(r'"(CASHROUTE_\w+)"', text)})


def answer_of(words):
    """A command's exit status, and the path to every key of its JSON."""
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        status = main([*words, "--json"])
    document = json.loads(out.getvalue() or "{}")
    return {"status": status, "keys": sorted(set(_key_paths(document, "")))}


def _key_paths(value, path):
    for item in value if isinstance(value, list) else ():
        yield from _key_paths(item, f"{path}[]")
    for key, item in value.items() if isinstance(value, dict) else ():
        # A key with a digit or a capital in it is data, such as an ATM's id.
        inner = f"{path}.{key if re.fullmatch('[a-z_ ]+', key) else '*'}"
        yield inner
        yield from _key_paths(item, inner)


def _parameters(function):
    """As `[name, kind, default]`. A default that is not plain data shows only that there is one."""

    def default(value):
        is_plain = value is None or isinstance(value, int | float | str | tuple)
        return None if value is inspect.Parameter.empty else repr(value) if is_plain else "..."

    parameters = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, default(p.default)] for p in parameters if p.name != "self"]


def _members(path, kind, seen=()):
    found, hints = {}, _hints(kind)
    fields = {f.name for f in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    inherited = {name for base in (tuple, ValueError) for name in dir(base)}
    for name in sorted({*fields, *dir(kind)} - inherited):
        if name.startswith("_"):
            continue
        member = inspect.getattr_static(kind, name, None)
        is_method = inspect.isfunction(member)
        found[f"{path}.{name}"] = _parameters(member) if is_method else None
        getter = member.func if isinstance(member, cached_property) else member
        getter = member.fget if isinstance(member, property) else getter
        hint = _hints(getter).get("return") if inspect.isfunction(getter) else hints.get(name)
        for inner in _own_classes(hint):
            if inner not in (*seen, kind) and inner.__name__ not in engine.__all__:
                found |= _members(f"{path}.{name}", inner, (*seen, kind))
    return found


def _hints(owner):
    return typing.get_type_hints(owner, localns={"Problem": Problem})


def _own_classes(hint):
    if inspect.isclass(hint) and hint.__module__.startswith("engine."):
        yield hint
    for argument in hint if isinstance(hint, list) else typing.get_args(hint):
        yield from _own_classes(argument)
