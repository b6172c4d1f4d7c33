"""Writes a command's result, and keeps it from being lost to a bad path or to Ctrl-C."""

import os
import signal
import threading
from argparse import Namespace
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from engine.base import windows
from engine.base.errors import InputError, Place
from engine.base.file_access import failure_of, write_beside
from engine.base.wording import listed

_INPUT_FLAGS = ("file", "plan", "fleet", "roads", "driven", "history", "register")


def inputs_of(arguments: Namespace, flags: Iterable[str] = _INPUT_FLAGS) -> set[Path]:
    """The resolved paths of a command's input files, which it must not overwrite."""
    names = [*(getattr(arguments, flag, None) for flag in flags)]
    names += getattr(arguments, "recent", None) or []
    return {Path(name).resolve() for name in names if name}


def check_writable(path: Path, endings: Collection[str], inputs: Collection[Path]) -> None:
    """Refuses a bad output path. Call it before the solve, so that no time is wasted."""
    if path.suffix.lower() not in endings:
        choices = listed(endings, conjunction="or")
        raise InputError(f"The name must end in {choices}.", Place(str(path)))
    if windows.IS_RUNNING and (fault := windows.fault_in_name(path.name)):
        raise InputError(fault, Place(str(path)))
    try:
        if path.resolve() in inputs:
            raise InputError("The plan would overwrite this input.", Place(str(path)))
        if not path.parent.is_dir():
            raise InputError("Its folder does not exist.", Place(str(path)))
        if not os.path.lexists(path):  # only a try shows a name too long, or a read-only folder
            path.touch(exist_ok=False)
            with suppress(OSError):
                path.unlink()
    except OSError as error:
        cause = f"It cannot be written: {failure_of(error, path)}"
        raise InputError(cause, Place(str(path))) from error


def write(path: Path, content: bytes) -> None:
    """Writes a file, or raises `InputError`. If it is locked, the content is kept beside it."""
    try:
        path.write_bytes(content)
    except OSError as error:
        cause = f"It cannot be written: {failure_of(error, path)}"
        with suppress(OSError):
            cause += f' The result is in "{write_beside(path, content).name}" instead.'
        raise InputError(cause, Place(str(path))) from error


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Yields an event that the first Ctrl-C sets, so that a search can stop with its best plan.

    A second Ctrl-C interrupts as usual.
    """
    stopped = threading.Event()

    def stop(*_: object) -> None:
        stopped.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, stop)
    try:
        yield stopped
    finally:
        signal.signal(signal.SIGINT, previous)
