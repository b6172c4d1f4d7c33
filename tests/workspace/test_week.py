from engine.base.visitor import Visitor, acting_for
from engine.tables.options import ReadOptions
from engine.tables.source import Source
from engine.workspace.week import WeekWorkspace


def test_a_forecast_that_ended_with_its_tab_is_made_again_on_return():
    rows = "".join(f"\nA,2026-03-{day:02},100" for day in range(1, 29))
    weekly = WeekWorkspace()
    weekly.open_history(Source("cash.csv", f"id,date,amount{rows}".encode()), ReadOptions())
    with acting_for(planner := Visitor()):
        first = weekly.forecast(weekly.withdrawals, None)
        planner.leave()
        again = weekly.forecast(weekly.withdrawals, None)
    again.wait(60)
    assert (first.was_stopped, again.was_stopped, again.failure) == (True, False, None)
    assert weekly.forecast(weekly.withdrawals, None).result is again.result is not None
