"""A seeded fuzz of the file readers. Each damaged file must give a result or an `InputError`.

    python -m tests.fuzz.readers --cases 100000 --seed 1 --keep /tmp/findings

The cases run in a child process, under caps on time and memory, so that a crash is a finding too.
It needs Linux.
"""

import argparse
import multiprocessing
import random
import re
import resource
import signal
import sys
import traceback
from pathlib import Path

import psutil

from engine import InputError
from tests.fuzz.mutations import mutated
from tests.fuzz.seeds import all_seeds

MOST_SECONDS = 10  # of processor time, for one file
MOST_BYTES = 1024**3  # beyond what the process holds at the start


def fuzz(seeds, cases, seed, keep=None):
    """Prints each finding, saves its file in `keep`, and returns their number."""
    context = multiprocessing.get_context("fork")
    current, findings = context.RawValue("q", 0), context.RawValue("q", 0)

    def case():
        original = seeds[current.value % len(seeds)]
        return original, mutated(original.content, random.Random(f"{seed} {current.value}"))

    def report(fault):
        original, content = case()
        name = f"{seed}-{current.value}-{original.name}"
        print(f"{name}: {fault}", flush=True)
        findings.value += 1
        if keep:
            keep.mkdir(parents=True, exist_ok=True)
            (keep / name).write_bytes(content)

    def work():
        most = psutil.Process().memory_info().vms + MOST_BYTES
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        while current.value < cases:
            original, content = case()
            if fault := _fault_of(original.read, content):
                report(fault)
            current.value += 1

    while current.value < cases:
        worker = context.Process(target=work)
        worker.start()
        worker.join()
        if worker.exitcode:
            is_slow = worker.exitcode == -signal.SIGPROF
            report("over the cap on time" if is_slow else f"crashed with {worker.exitcode}")
            current.value += 1
    return findings.value


def _fault_of(read, content):
    signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)  # ends the process, even in native code
    try:
        read(content)
    except InputError:
        return ""
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        frame = next((f for f in reversed(frames) if "/engine/" in f.filename), frames[-1])
        return f"{type(error).__name__} at {frame.filename}:{frame.lineno}: {str(error)[:100]}"
    return ""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="a pattern for the files, such as xls$")
    parser.add_argument("--keep", type=Path, help="a folder for the files that fail")
    arguments = parser.parse_args()
    seeds = [seed for seed in all_seeds() if re.search(arguments.only, seed.name)]
    for seed in seeds:
        seed.read(seed.content)  # proves it valid, and loads what is imported late
    findings = fuzz(seeds, arguments.cases, arguments.seed, arguments.keep)
    print(f"{arguments.cases} cases, {findings} findings")
    sys.exit(bool(findings))


if __name__ == "__main__":
    main()
