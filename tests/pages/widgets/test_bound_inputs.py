from streamlit.testing.v1 import AppTest


def page():
    import streamlit as st

    from pages.widgets import bound_inputs

    held = st.session_state["held"]

    def setter(name):
        return lambda value: held.update({name: value})

    bound_inputs.line("Name", held["name"].upper(), setter("name"))
    bound_inputs.switch("On", held["on"], setter("on"))
    bound_inputs.choice("Van", held["vans"], held["van"], setter("van"))
    bound_inputs.number("Minutes", held["minutes"], setter("minutes"), 0.0, 60.0)


def opened(**changes):
    held = {"name": "a", "on": True, "vans": {1: "One", 2: "Two"}, "van": 2, "minutes": 5} | changes
    app = AppTest.from_function(page, default_timeout=60)
    app.session_state["held"] = held
    return app.run(), held


def inputs(app):
    return [*app.text_input, *app.toggle, *app.selectbox, *app.number_input]


def test_a_redraw_sends_only_the_values_that_differ_from_the_browsers():
    app, held = opened()
    assert [each.value for each in inputs(app)] == ["A", True, 1, 5]
    assert [each.proto.set_value for each in inputs(app.run())] == [False] * 4

    app.text_input[0].input("b").run()
    assert (held["name"], app.text_input[0].value) == ("b", "B")
    assert [each.proto.set_value for each in inputs(app)] == [True, False, False, False]

    held.update(on=False, van=1, minutes=7)
    assert [each.value for each in inputs(app.run())] == ["B", False, 0, 7]


def test_a_choice_follows_its_labels():
    app, held = opened()
    held["vans"] = {1: "Bir", 2: "İki"}
    (choice,) = app.run().selectbox
    assert choice.options[choice.proto.default] == "İki"
    assert held["van"] == 2


def test_a_number_from_a_file_is_shown_even_beyond_the_limits():
    app, held = opened(minutes=90)
    assert (app.run().number_input[0].value, held["minutes"]) == (90, 90)
