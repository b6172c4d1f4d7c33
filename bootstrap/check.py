"""`python -m bootstrap.check` asks the index if every pin has a wheel for each supported target.

It needs uv, which downloads no wheel for this, and evaluates the markers by itself.
"""

import os
import subprocess
import sys
import tempfile
from itertools import product

from bootstrap.paths import ROOT
from bootstrap.pins import PARTS, SOURCE_ONLY, Target
from bootstrap.supported import OLDEST_GLIBC, OLDEST_MACOS, SYSTEMS, VERSIONS

_MANYLINUX = "manylinux_{}_{}".format(*OLDEST_GLIBC)
_UV_PLATFORMS = {
    "windows": "x86_64-pc-windows-msvc",
    "macos": "aarch64-apple-darwin",
    "linux": f"x86_64-{_MANYLINUX}",
    "linux-arm": f"aarch64-{_MANYLINUX}",
}


def complaint(target: Target, *options: str) -> str:
    """What uv says is missing for the target, or nothing."""
    command = [sys.executable, "-m", "uv", "pip", "install", "--dry-run", "--quiet", "--no-deps"]
    command += ["--only-binary=:all:", *(f"--no-binary={name}" for name in SOURCE_ONLY)]
    command += [f"--python-platform={_UV_PLATFORMS[target.system]}"]
    command += [f"--python-version={target.version}"]
    command += [f"--requirement={name}" for name in PARTS.values()]
    with tempfile.TemporaryDirectory() as empty:
        result = subprocess.run(
            [*command, *options, f"--target={empty}"],
            cwd=ROOT,
            env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": f"{OLDEST_MACOS}.0"},
            capture_output=True,
            encoding="utf-8",
        )
    return f"{target}: {result.stderr}" if result.returncode else ""


def main() -> int:
    targets = [Target(*pair) for pair in product(SYSTEMS, VERSIONS)]
    # The first target fetches the index's lists. The others ask again only if they fail with them.
    answers = [complaint(targets[0])]
    answers += [complaint(target, "--offline") and complaint(target) for target in targets[1:]]
    complaints = list(filter(None, answers))
    covered = len(targets) - len(complaints)
    print(*complaints, f"The pins have wheels for {covered} of {len(targets)} targets.", sep="\n")
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
