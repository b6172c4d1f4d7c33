"""The `cashroute` command."""

import errno
import io
import os
import sys
from collections.abc import Sequence

from engine.base import visitor, windows
from engine.base.errors import InputError
from engine.cli import commands, printing
from engine.cli.arguments import parse

REFUSED, INTERRUPTED, CUT_OFF = 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Runs one command and returns its exit status.

    The status is 2 for refused input, 130 after Ctrl-C and 141 if standard output is closed.
    """
    _set_encodings()
    arguments = parse(sys.argv[1:] if argv is None else argv)
    run = commands.BY_NAME[arguments.command]
    try:
        if arguments.command == "serve":  # each browser tab has its own visitor and notation
            return run(arguments)
        with visitor.acting_for(visitor.OWNER), printing.notation_of(arguments):
            return run(arguments)
    except InputError as error:
        printing.print_refusal(error, arguments)
        return REFUSED
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        # As with `| head`. Python would complain again on leaving.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CUT_OFF
    except KeyboardInterrupt:
        return INTERRUPTED


def _set_encodings() -> None:
    """Lets any letter be printed: as itself where possible, and otherwise as an escape."""
    # Windows' console takes UTF-8, but a file or a pipe would get the system's code page.
    is_utf8 = windows.IS_RUNNING and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if is_utf8 else None, errors="backslashreplace")


def _is_closed_pipe(error: OSError) -> bool:
    is_windows_own = windows.IS_RUNNING and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or is_windows_own
