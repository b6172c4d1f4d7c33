"""Where Cashroute's own files are, and where it may write."""

import os
import tempfile
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent

# A wheel carries the dashboard and samples inside the package; a checkout has them beside it.
DASHBOARD = PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parent
SAMPLES = DASHBOARD / "sample_data"


def data_folder() -> Path:
    """What the planner would miss: saved plans, column mappings and geocoded addresses."""
    return Path(os.environ.get("CASHROUTE_DATA_DIR") or platformdirs.user_data_path("cashroute"))


def cache_folder() -> Path:
    """What can be made again, such as compiled code."""
    return Path(os.environ.get("CASHROUTE_CACHE_DIR") or platformdirs.user_cache_path("cashroute"))


def write_whole(path: Path, content: bytes) -> None:
    """Writes a file so that a reader finds the old content or the new, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as partial:
        partial.write(content)
    Path(partial.name).replace(path)
