"""Tasks for a worker process to run."""

import os
import time


def die(on_progress, should_stop):
    os._exit(9)


def wait_for_stop(on_progress, should_stop):
    """Tells how many cores it has."""
    on_progress(int(os.environ["CASHROUTE_CORES"]))
    while not should_stop():
        time.sleep(0.01)
    return "stopped"


def wait_for_file(started, gate, on_progress, should_stop):
    """Leaves the id of the process that started it in a file of that name."""
    (started / str(os.getppid())).touch()
    while not (gate.exists() or should_stop()):
        time.sleep(0.01)
    return os.getppid()


def until(condition):
    deadline = time.monotonic() + 120  # only so that a fault does not hang the tests
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def describe_input(on_progress, should_stop):
    """What is left on standard input, and whether to stop. It fails if the pipe is still open."""
    os.set_blocking(0, False)
    return os.read(0, 1), should_stop()


def ignore_stop(started, on_progress, should_stop):
    """Leaves its process id in a file of that name, and then neither reports nor listens."""
    (started / str(os.getpid())).touch()
    time.sleep(300)
