"""A benchmark of several parts, of which the command line may name some."""

import sys
from collections.abc import Callable

from benchmarks.machine import describe_machine
from engine.solvers.search.chain import load_kernel


def run_parts(*parts: Callable[[], None]) -> None:
    by_name = {part.__name__: part for part in parts}
    if unknown := set(sys.argv[1:]) - by_name.keys():
        sys.exit(f"There is no part {unknown.pop()}. Choose from {', '.join(by_name)}.")
    print(describe_machine())
    load_kernel()
    for name in sys.argv[1:] or by_name:
        by_name[name]()
