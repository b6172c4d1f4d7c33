"""Windows' rules for paths. They are plain functions, so that any system can test them."""

import re
import sys
from pathlib import PurePath, PureWindowsPath

IS_RUNNING = sys.platform == "win32"

LONGEST_PATH = 259  # unless an administrator has switched long paths on
DEVICE_NAMES = frozenset(
    ["con", "prn", "aux", "nul", *(port + n for port in ("com", "lpt") for n in "123456789¹²³")]
)


def fault_in_name(name: str) -> str:
    """Why Windows would not keep a file of this name, or "".

    It does not refuse them all: `nul.csv` may be a device, and `10:30.csv` is a hidden stream.
    """
    if found := re.search(r'[<>:"|?*]', name):
        return f"Windows allows no {found[0]} in a file's name."
    if (stem := name.partition(".")[0].rstrip()).casefold() in DEVICE_NAMES:
        return f'Windows keeps the name "{stem}" for a device.'
    return ""


def is_on_a_network(resolved: PurePath) -> bool:
    """Whether a path is on a share. `Path.resolve` turns a mapped drive into its share."""
    drive = PureWindowsPath(resolved).drive
    return drive.startswith("\\\\") and not drive.endswith(":")
