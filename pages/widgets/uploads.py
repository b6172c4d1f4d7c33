"""File uploaders that empty themselves once their file has been taken."""

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from engine.tables.source import Source


def uploader_key(name: str) -> str:
    """The widget key of the uploader `name`. It changes each time a file is taken."""
    return f"{name}_upload_{st.session_state.get(f'{name}_uploads', 0)}"


def take_upload(name: str) -> Source | None:
    """Takes the uploader's file as a `Source`, and empties the uploader."""
    upload = take_file(name)
    return None if upload is None else Source(upload.name, upload.getvalue())


def take_file(name: str) -> UploadedFile | None:
    """Takes the file and empties the uploader, so that it never names one that is not open."""
    upload: UploadedFile | None = st.session_state[uploader_key(name)]
    st.session_state[f"{name}_uploads"] = st.session_state.get(f"{name}_uploads", 0) + 1
    return upload
