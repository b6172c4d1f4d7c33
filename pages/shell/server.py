"""Runs the dashboard for `cashroute serve`. Its other settings are in .streamlit/config.toml."""

import signal
import socket
import sys
import threading
from importlib import import_module

from streamlit import net_util
from streamlit.web import cli

from engine.base import certificates, settings
from engine.base.errors import InputError
from engine.base.folders import DASHBOARD
from engine.base.sign_in import read_access

_LOOPBACK = ("127.0.0.1", "localhost")
_WARM_UP_WAIT_S = 30


def serve(host: str | None, port: int | None, *, open_browser: bool) -> None:
    """Runs Streamlit until it is stopped. With no `host`, it listens on loopback only."""
    options = [] if open_browser else ["--server.headless=true"]
    host = host or _LOOPBACK[0]
    options += [f"--server.address={host}", *_access_options(host)]
    settings.cores(), settings.abandoned_after_s()  # a faulty value is refused now
    certificates.own_authorities()
    if port is not None:
        _refuse_unusable(host, port)
        options.append(f"--server.port={port}")

    # Streamlit would ask outside servers for this machine's address.
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)

    sys.path.insert(0, str(DASHBOARD))
    warm_up = threading.Thread(target=_warm_up, daemon=True)
    warm_up.start()

    def end(*_: object) -> None:
        warm_up.join(_WARM_UP_WAIT_S)  # Python may crash if it ends while libraries are loading
        sys.exit(0)

    # Uvicorn raises the signal again once it has stopped, which would end with a failure's status.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, end)
    cli.main(["run", str(DASHBOARD / "app.py"), *options], prog_name="cashroute")


def _access_options(host: str) -> list[str]:
    if path := settings.sign_in_file():
        if settings.is_open_to_all():
            raise InputError("Give either --sign-in or --no-sign-in.")
        names = (*_LOOPBACK, read_access(path).host)
        return [f"--server.allowedHosts={name}" for name in names]
    if settings.is_open_to_all():
        print(f"Listening on {host}. Anyone who can reach it can use it.", file=sys.stderr)
        return ["--server.allowedHosts=*"]
    if not settings.is_loopback(host):
        raise InputError(f"Listening on {host} needs --sign-in FILE, or else --no-sign-in.")
    return []


def _refuse_unusable(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError) as error:
        raise InputError(f"Cannot listen on {host}, port {port}: {error}") from error


def _warm_up() -> None:
    """Solves the first screen's sample while the browser is still starting."""
    import_module("engine.workspace.sample_solve").prepare()
