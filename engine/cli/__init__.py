"""The `cashroute` command."""

import io
import os
import sys
from collections.abc import Sequence

from engine.base import visitor
from engine.base.errors import InputError
from engine.cli import commands, printing
from engine.cli.arguments import parse

REFUSED, INTERRUPTED, CUT_OFF = 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Runs one command and returns its exit status.

    The status is 2 for refused input, 130 after Ctrl-C and 141 if standard output is closed.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console that lacks Turkish letters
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
    except BrokenPipeError:  # as with `| head`; Python would complain again on leaving
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CUT_OFF
    except KeyboardInterrupt:
        return INTERRUPTED
