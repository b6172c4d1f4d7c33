"""Runs a task on a Dask cluster.

There too it gets a process of its own, so that a crash affects no other task. If a Dask worker
dies, Dask gives its task to another.
"""

import asyncio
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import cache
from typing import Any
from uuid import uuid4

from engine.base import settings
from engine.base.errors import InputError
from engine.jobs.process import WorkerMessage, run_in_process

_CONNECTING_S = 10
_POLL_S = 0.5
_NO_WORKER_TIMEOUT_S = 60  # for a cluster that has no worker
_RETRY_AFTER_S = 30

_lock = threading.Lock()
_failed_at: dict[str, float] = {}


def connect(address: str) -> Any:
    """The Dask client for a scheduler. Raises `InputError` if it cannot be reached.

    Its TLS settings are those of Dask's own configuration.
    """
    host = address.rpartition("//")[2].rpartition(":")[0].strip("[]")
    settings.refuse_remote_if_offline(f"The Dask scheduler at {address}", host)
    with _lock:
        if _client.cache_info().currsize and _client(address).status != "running":
            _client.cache_clear()
        refusal = InputError(f"The Dask scheduler at {address} cannot be reached.")
        if time.monotonic() < _failed_at.get(address, -_RETRY_AFTER_S) + _RETRY_AFTER_S:
            raise refusal
        try:
            return _client(address)
        except ImportError:
            raise InputError('A scheduler needs Dask: pip install ".[dask]".') from None
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            _failed_at[address] = time.monotonic()
            raise InputError(f"{refusal} {str(error).splitlines()[0]}") from error


def run_on_cluster(
    address: str, task: bytes, stop: threading.Event, on_message: Callable[[WorkerMessage], None]
) -> None:
    """Runs a pickled task on the cluster, and passes on all its messages once it has ended.

    Raises `InputError` if the cluster is lost or cannot run the task.
    """
    client = connect(address)
    from distributed import Event, KilledWorker

    name = f"cashroute-{uuid4().hex}"
    try:
        future = client.submit(_run_on_dask_worker, task, name, key=name)
        ended, had_worker_at = threading.Event(), time.monotonic()
        future.add_done_callback(lambda _: ended.set())
        while not ended.wait(_POLL_S):
            if stop.is_set():
                Event(name, client).set()
            if client.nthreads():
                had_worker_at = time.monotonic()
            elif stop.is_set() or time.monotonic() > had_worker_at + _NO_WORKER_TIMEOUT_S:
                future.cancel()
                raise InputError("The cluster has no worker.")
        messages = future.result()
    except KilledWorker:
        raise InputError("Each worker that took it on died.") from None
    except (CancelledError, OSError, RuntimeError) as error:
        raise InputError(f"The cluster was lost ({type(error).__name__}).") from error
    except ImportError as error:
        raise InputError("The cluster's workers need the same Cashroute installed.") from error
    for message in messages:
        on_message(message)


@cache
def _client(address: str) -> Any:
    from distributed import Client, Security
    from distributed.comm.core import connect as open_connection

    async def probe() -> None:
        connection = await open_connection(
            address, _CONNECTING_S, **Security().get_connection_args("client")
        )
        await connection.close()

    asyncio.run(probe())  # a client that fails to connect hangs when it is collected
    return Client(address, timeout=_CONNECTING_S, set_as_default=False)


def _run_on_dask_worker(task: bytes, name: str) -> list[WorkerMessage]:
    from distributed import Event, get_client

    messages: list[WorkerMessage] = []
    if not (stop := Event(name, get_client())).is_set():
        run_in_process(task, 1, stop, messages.append)
    return messages
