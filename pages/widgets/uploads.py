"""File uploaders that empty themselves once their file has been taken."""

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from engine.tables.source import Source


def uploader_key(name: str) -> str:
    return f"{name}_upload_{st.session_state.get(f'{name}_uploads', 0)}"


def take_upload(name: str) -> Source | None:
    upload = take_file(name)
    return None if upload is None else Source(upload.name, upload.getvalue())


def take_file(name: str) -> UploadedFile | None:
    """Empties the uploader, so that it never names a file that is not the open one."""
    upload: UploadedFile | None = st.session_state[uploader_key(name)]
    st.session_state[f"{name}_uploads"] = st.session_state.get(f"{name}_uploads", 0) + 1
    return upload
