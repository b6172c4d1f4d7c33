from streamlit.testing.v1 import AppTest


def app():
    import streamlit as st
    from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx

    from pages.widgets.redraw import redraw

    def routes():
        if "has_polled" not in st.session_state:
            st.session_state["has_polled"] = True
            get_script_run_ctx().script_requests.request_rerun(RerunData(page_name="data"))
            redraw()
        st.text("Routes")

    def data():
        st.text("Data")

    st.navigation([routes, data]).run()


def test_a_click_on_another_page_outlasts_the_end_of_a_job():
    assert AppTest.from_function(app, default_timeout=60).run().text[0].value == "Data"
