"""The commands of `run.py`."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from bootstrap import wheels
from bootstrap.environment import prepare
from bootstrap.errors import InstallError
from bootstrap.interpreter import current, hand_over
from bootstrap.paths import PYTHON, ROOT
from bootstrap.pins import PARTS, Target
from bootstrap.supported import SYSTEMS, VERSIONS


def main(arguments: list[str]) -> int:
    """Runs one of its own commands, or else `cashroute`, and returns the exit status."""
    own = {"install": _install, "test": _test, "wheels": _wheels}
    try:
        if arguments and arguments[0] in own:
            return own[arguments[0]](arguments[1:])
        prepare(["base", "dask"] if _names_a_scheduler(arguments) else ["base"])
        return hand_over([str(PYTHON), "-P", "-m", "engine", *arguments])
    except InstallError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(
            f"A file could not be used: {error}\n"
            "Check that the folder is writable, that the disk has room, "
            "and that no program has the file open."
        )
    except KeyboardInterrupt:
        return 130


def _names_a_scheduler(arguments: list[str]) -> bool:
    has_flag = any(argument.partition("=")[0] == "--scheduler" for argument in arguments)
    return has_flag or bool(os.environ.get("CASHROUTE_SCHEDULER"))


def _install(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser("run.py install", description="Installs into .venv.")
    add = parser.add_argument
    add("--from", dest="folder", type=Path, help="a folder of wheels, in place of an index")
    add("--with", dest="extra", choices=("dask", "test"), help="Dask, or the test tools and Dask")
    options = parser.parse_args(arguments)
    parts = {None: ["base"], "dask": ["base", "dask"], "test": list(PARTS)}[options.extra]
    prepare(parts, options.folder)
    print("Cashroute is installed.")
    return 0


def _wheels(arguments: list[str]) -> int:
    this = current()
    parser = argparse.ArgumentParser(
        "run.py wheels", description="Downloads the wheels for a machine that has no index."
    )
    add = parser.add_argument
    add("folder", nargs="?", type=Path, default=wheels.DEFAULT_FOLDER, help="by default, wheels")
    add("--system", choices=SYSTEMS, default=this.system, required=not this.system)
    add("--python", choices=VERSIONS, default=this.version, required=this.version not in VERSIONS)
    add("--with", dest="extra", choices=("test",), help="the test tools too")
    options = parser.parse_args(arguments)
    parts = list(PARTS) if options.extra else ["base", "dask"]
    folder = wheels.download(options.folder, Target(options.system, options.python), parts)
    sizes = [wheel.stat().st_size for wheel in folder.glob("*.whl")]
    print(f"{len(sizes)} wheels, {sum(sizes) / 1e6:.0f} MB, are in {folder}", file=sys.stderr)
    return 0


def _test(arguments: list[str]) -> int:
    """A browser test keeps two cores busy by itself, so only the others run side by side."""
    prepare(list(PARTS))
    os.chdir(ROOT)
    is_quick = "--quick" in arguments
    if is_quick:
        arguments = [word for word in arguments if word != "--quick"] + ["-mnot slow"]
    pytest = [str(PYTHON), "-P", "-m", "pytest", *arguments]
    if not all(argument.startswith("-") for argument in arguments):
        return hand_over(pytest)
    others = ["--ignore=tests/browser", "--numprocesses=2", "--dist=worksteal"]
    groups = [others] if is_quick else [["tests/browser"], others]
    return max(abs(subprocess.call([*pytest, *group])) for group in groups)
