"""Registers the page's own scripts with Streamlit."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

ASSETS = Path(__file__).parent / "assets"


def component(name: str, html: str | None = None) -> Callable[..., Any]:
    """The component whose script, and style sheet if it has `html`, are the assets of this name."""

    def asset(suffix: str) -> str:
        return (ASSETS / f"{name}{suffix}").read_text(encoding="utf-8")

    css = asset(".css") if html else None
    return st.components.v2.component(f"cashroute_{name}", html=html, css=css, js=asset(".js"))
