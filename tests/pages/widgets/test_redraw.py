import pytest
from streamlit.testing.v1 import AppTest


def app(click):
    import streamlit as st
    from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx

    from pages.widgets.redraw import redraw

    def routes():
        if "has_polled" not in st.session_state:
            st.session_state["has_polled"] = True
            if click:
                get_script_run_ctx().script_requests.request_rerun(RerunData(page_name=click))
            redraw()
        st.text("Routes")

    def data():
        st.text("Data")

    st.navigation([routes, data]).run()


@pytest.mark.parametrize(("click", "page"), [("data", "Data"), (None, "Routes")])
def test_the_end_of_a_job_redraws_the_page_that_the_planner_last_chose(click, page):
    assert AppTest.from_function(app, args=[click], default_timeout=60).run().text[0].value == page
