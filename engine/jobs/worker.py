"""The worker process of a job: reads a task from standard input, and writes messages to output.

Both pipes lead to the process that started this one, which is why pickle is safe here. Nothing
waits on standard input during the task: on Windows, a pending read there blocks the import of
NumPy and SciPy. So Stop is a file that appears, and a failed write shows that the server is gone.
"""

import os
import pickle
import shutil
import signal
import sys
import threading
import time
from pathlib import Path

from engine.base import log
from engine.base.errors import InputError

_STOP_POLL_S = 0.05
_HEARTBEAT_S = 1.0


def main() -> None:
    """Runs the task, and sends its progress and then its result or failure."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which says Stop
    messages = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # keeps a library's prints out of the pipe
    log.start()
    stop_file: Path = pickle.load(sys.stdin.buffer)
    task = pickle.load(sys.stdin.buffer)
    stopped, sending = threading.Event(), threading.Lock()

    def wait_for_stop() -> None:
        while not stop_file.exists():
            time.sleep(_STOP_POLL_S)
        stopped.set()

    def send(kind: str, content: object) -> None:
        message = pickle.dumps((kind, content))
        try:
            with sending:
                messages.write(message)
                messages.flush()
        except OSError:  # nobody is listening any more; Windows raises no BrokenPipeError for it
            shutil.rmtree(stop_file.parent, ignore_errors=True)
            os._exit(0)

    def send_heartbeats() -> None:
        while True:
            send("heartbeat", None)
            time.sleep(_HEARTBEAT_S)

    for watch in (wait_for_stop, send_heartbeats):
        threading.Thread(target=watch, daemon=True).start()
    try:
        result = task(on_progress=lambda item: send("progress", item), should_stop=stopped.is_set)
        send("result", result)
    except InputError as error:
        send("failure", str(error))
    except Exception as error:
        log.failure("a job's task", error)
        send("failure", f"The work failed ({type(error).__name__}). The server's log has details.")
    sys.stdout.flush()
    os._exit(0)  # the job lasts until this process ends, and unloading Numba is slow


if __name__ == "__main__":
    main()
