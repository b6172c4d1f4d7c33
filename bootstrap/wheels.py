"""A folder of wheels, made on one machine for another that has no package index."""

import importlib.util
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from bootstrap.errors import InstallError
from bootstrap.paths import ROOT
from bootstrap.pins import SOURCE_ONLY, Pin, Target, pins_for
from bootstrap.supported import OLDEST_GLIBC, OLDEST_MACOS

DEFAULT_FOLDER = ROOT / "wheels"


def download(folder: Path, target: Target, parts: Sequence[str]) -> Path:
    """Puts the target's wheels in a subfolder that is named for it, and returns that."""
    if importlib.util.find_spec("pip") is None:
        raise InstallError(f"Downloading wheels needs pip, which {sys.executable} does not have.")
    destination = folder / str(target)
    destination.mkdir(parents=True, exist_ok=True)
    pins = pins_for(target, parts)
    fetch = ["download", "--dest", str(destination), "--only-binary=:all:", "--implementation=cp"]
    fetch += [f"--python-version={target.version}"]
    fetch += [f"--platform={tag}" for tag in _platform_tags(target.system)]
    _pip(fetch, [pin for pin in pins if pin.name not in SOURCE_ONLY])
    _pip(["wheel", "-w", str(destination)], [pin for pin in pins if pin.name in SOURCE_ONLY])
    return destination


def subfolder_for(folder: Path, target: Target, parts: Sequence[str]) -> Path:
    """Where the folder has the target's wheels. Raises `InstallError` if it lacks any."""
    if not folder.is_dir():
        raise InstallError(f"There is no folder {folder}.")
    command = f"python run.py wheels --system {target.system} --python {target.version}"
    command += " --with test" if "test" in parts else ""
    remedy = f"On a machine that has an index, run this release's `{command}`."
    subfolder = folder if folder.name == str(target) else folder / str(target)
    if not subfolder.is_dir():
        raise InstallError(f"{mismatch(folder, target)} {remedy}")
    present = {_pin_of(wheel) for wheel in subfolder.glob("*-*.whl")}
    if missing := [str(pin) for pin in pins_for(target, parts) if pin not in present]:
        more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
        raise InstallError(f"{subfolder} lacks {', '.join(missing[:5])}{more}. {remedy}")
    return subfolder


def mismatch(folder: Path, target: Target) -> str:
    """Says for which targets the folder has wheels, when this one is not among them."""
    others = ", ".join(sorted({wheel.parent.name for wheel in folder.rglob("*.whl")}))
    held = f"wheels for {others}" if others else "no wheels"
    return f"{folder} has {held}, and .venv needs those for {target}."


def _pin_of(wheel: Path) -> Pin:
    name, version = wheel.name.split("-")[:2]
    return Pin(name.lower().replace("_", "-").replace(".", "-"), version)


def _platform_tags(system: str) -> list[str]:
    if system == "windows":
        return ["win_amd64"]
    if system == "macos":
        return [f"macosx_{OLDEST_MACOS}_0_arm64"]
    # Pip adds the tags of older releases for macOS and manylinux2014, but not for these.
    machine = "aarch64" if system == "linux-arm" else "x86_64"
    releases = [f"_2_{minor}" for minor in range(OLDEST_GLIBC[1], 4, -1)]
    return [f"manylinux{release}_{machine}" for release in (*releases, "2014")]


def _pip(command: list[str], pins: list[Pin]) -> None:
    pip = [sys.executable, "-m", "pip", *command, "--no-deps", "--disable-pip-version-check"]
    if pins and subprocess.call([*pip, *map(str, pins)], stdout=sys.stderr):
        raise InstallError("Pip could not fetch the wheels. Its reason is above.")
