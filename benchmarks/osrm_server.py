"""A real `osrm-routed` on loopback, from the programs on the PATH."""

import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def prepare(extract: Path, folder: Path) -> Path:
    programs = Path(shutil.which("osrm-routed") or "").resolve().parent
    profile = next(programs.parent.glob("share/**/car.lua"))
    copy, base = shutil.copyfile(extract, folder / "map.osm.pbf"), folder / "map.osrm"
    steps = ["extract", "-p", profile, copy], ["partition", base], ["customize", base]
    for step, *arguments in steps:
        subprocess.run([f"osrm-{step}", *map(str, arguments)], check=True, capture_output=True)
    return base


@contextmanager
def osrm_server(base: Path, *flags: str) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = ["osrm-routed", "-a", "mld", "-i", "127.0.0.1", "-p", str(port), *flags, str(base)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            while process.poll() is None:
                with socket.socket() as client:
                    if client.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()
