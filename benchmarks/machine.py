"""The line that says where a figure was measured."""

import os
import platform
import re
from pathlib import Path


def describe_machine() -> str:
    cpu_info = Path("/proc/cpuinfo")
    model = cpu_info.exists() and re.search(r"model name\s*: (.*)", cpu_info.read_text())
    processor = model[1] if model else platform.processor() or platform.machine()
    software = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores, {software}"
