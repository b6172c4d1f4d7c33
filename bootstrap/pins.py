"""The pinned packages: which part of the installation has them, and which a target needs."""

import operator
import re
from collections.abc import Iterable
from typing import NamedTuple

from bootstrap.errors import InstallError
from bootstrap.paths import ROOT

PARTS = {
    "base": "requirements.txt",
    "dask": "requirements-dask.txt",
    "test": "requirements-test.txt",
}
SOURCE_ONLY = ("odfpy",)  # a test tool in pure Python, which publishes no wheel

_COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_PLATFORMS = {
    "windows": ("win32", "AMD64"),
    "macos": ("darwin", "arm64"),
    "linux": ("linux", "x86_64"),
    "linux-arm": ("linux", "aarch64"),
}


class Target(NamedTuple):
    """One of the supported systems, with a version of Python such as 3.12."""

    system: str
    version: str

    def __str__(self) -> str:
        return f"{self.system}-{self.version}"


class Pin(NamedTuple):
    """A package, by its normalised name, at one version."""

    name: str
    version: str

    def __str__(self) -> str:
        return f"{self.name}=={self.version}"


def pins_for(target: Target, parts: Iterable[str]) -> list[Pin]:
    """The pins of these parts that apply to the target."""
    pins = set()
    for part in parts:
        for line in (ROOT / PARTS[part]).read_text("utf-8").splitlines():
            requirement, _, marker = line.partition("#")[0].partition(";")
            name, _, version = requirement.strip().partition("==")
            if name and (not marker or marker_holds(marker, target)):
                pins.add(Pin(name, version))
    return sorted(pins)


def marker_holds(marker: str, target: Target) -> bool:
    """Evaluates an environment marker of the form that uv writes: `and`s joined by `or`.

    Pip would evaluate it for the machine that downloads, even with `--platform`.
    """
    return any(
        all(_comparison_holds(comparison, target) for comparison in clause.split(" and "))
        for clause in marker.split(" or ")
    )


def _comparison_holds(comparison: str, target: Target) -> bool:
    platform, machine = _PLATFORMS[target.system]
    facts = {
        "sys_platform": platform,
        "os_name": "nt" if platform == "win32" else "posix",
        "platform_machine": machine,
        "implementation_name": "cpython",
        "platform_python_implementation": "CPython",
    }
    match comparison.strip("() ").replace("'", "").split():
        case ["python_full_version", sign, version] if re.fullmatch(r"3\.\d+(\.\*)?", version):
            minor, limit = (int(text.split(".")[1]) for text in (target.version, version))
            return bool(_COMPARISONS[sign](minor, limit))
        case [name, "==" | "!=" as sign, value] if name in facts:
            return bool(_COMPARISONS[sign](facts[name], value))
    raise InstallError(f"A pin has a marker that run.py cannot evaluate: {comparison.strip()}")
