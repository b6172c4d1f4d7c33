"""Tiny wheels, and a tiny project that has the real `run.py`."""

import os
import shutil
import subprocess
import sys
import zipfile

from tests.support.outside import ROOT

# Like Hatchling, it links the checkout by its whole path, in UTF-8.
BACKEND = """
import os, shutil, zipfile
def build_editable(folder, config_settings=None, metadata_directory=None):
    name = "cashroute-1-py3-none-any.whl"
    with zipfile.ZipFile(shutil.copy(name, folder), "a") as wheel:
        wheel.writestr("_cashroute.pth", os.getcwdb())
    return name
"""
PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
ENGINE = "import sys, solver; print(solver.WHEEL, *sys.argv[1:]); sys.exit(3)"


def make_wheel(folder, name, version="1", tag="py3-none-any"):
    """Its package knows the name of the wheel that it came from."""
    folder.mkdir(parents=True, exist_ok=True)
    path, info = folder / f"{name}-{version}-{tag}.whl", f"{name}-{version}.dist-info"
    files = {
        f"{name}/__init__.py": f"WHEEL = {path.stem!r}",
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n",
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n",
    }
    files[f"{info}/RECORD"] = "".join(f"{file},,\n" for file in [*files, f"{info}/RECORD"])
    with zipfile.ZipFile(path, "w") as wheel:
        for file, text in files.items():
            wheel.writestr(file, text)
    return path


def make_project(folder, base="solver==1", dask="cluster==1", test="tester==1"):
    shutil.copytree(ROOT / "bootstrap", folder / "bootstrap")
    shutil.copy(ROOT / "run.py", folder)
    make_wheel(folder, "cashroute")
    (folder / "engine").mkdir()
    for name, text in {
        "requirements.txt": base,
        "requirements-dask.txt": dask,
        "requirements-test.txt": test,
        "pyproject.toml": PYPROJECT,
        "backend.py": BACKEND,
        "engine/__main__.py": ENGINE,
    }.items():
        (folder / name).write_text(text)
    return folder


def run_py(project, *arguments, python=sys.executable, **variables):
    """Pip gets no index and none of this machine's settings."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("PIP_", "PYTHONPATH"))}
    return subprocess.run(
        [python, project / "run.py", *arguments],
        cwd=project.parent,
        env=kept | {"PIP_CONFIG_FILE": os.devnull, "PIP_NO_INDEX": "1"} | variables,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
