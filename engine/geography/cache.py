"""A disk cache for arrays that are slow to derive from the installed data."""

import contextlib
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.base.folders import UNREADABLE, cache_folder, write_atomically


def derived_array(source: Path, derive: Callable[[Path], NDArray[Any]]) -> NDArray[Any]:
    """`derive(source)`, from the cache folder if it has been made before."""
    path = cache_folder() / "geography" / f"{source.stem}-{source.stat().st_size}.npy"
    with contextlib.suppress(*UNREADABLE):
        cached: NDArray[Any] = np.load(path)
        return cached
    array = derive(source)
    content = io.BytesIO()
    np.save(content, array)
    with contextlib.suppress(OSError):
        write_atomically(path, content.getvalue())
    return array
