"""The worker process of a job: reads a task from standard input, and writes messages to output.

Both pipes lead to the process that started this one, which is why pickle is safe here. The end of
standard input means Stop, so a worker does not outlive the server.
"""

import os
import pickle
import signal
import sys
import threading
import traceback

from engine.base.errors import InputError


def main() -> None:
    """Runs the task, and sends its progress and then its result or failure."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which says Stop
    messages = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # keeps a library's prints out of the pipe
    task = pickle.load(sys.stdin.buffer)
    stopped = threading.Event()

    def wait_for_stop() -> None:
        os.read(sys.stdin.fileno(), 1)
        stopped.set()

    def send(kind: str, content: object) -> None:
        pickle.dump((kind, content), messages)
        messages.flush()

    threading.Thread(target=wait_for_stop, daemon=True).start()
    try:
        result = task(on_progress=lambda item: send("progress", item), should_stop=stopped.is_set)
        send("result", result)
    except InputError as error:
        send("failure", str(error))
    except BrokenPipeError:
        os._exit(0)  # nobody is listening any more
    except Exception as error:
        traceback.print_exc()
        send("failure", f"The work failed ({type(error).__name__}). The server's log has details.")
    sys.stdout.flush()
    os._exit(0)  # the job lasts until this process ends, and unloading Numba is slow


if __name__ == "__main__":
    main()
