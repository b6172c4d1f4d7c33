"""Two plans, figure by figure, van by van and stop by stop."""

from engine.editing.changes import effect_in_words
from engine.model.evaluator.evaluation import Evaluation
from engine.outputs.tables import figure_rows, route_change_rows, transfer_rows
from pages.widgets import table, text

_MOST_HEIGHT = 250


def show(before: Evaluation, after: Evaluation, sides: tuple[str, str]) -> None:
    """Shows how `after` differs from `before`. `sides` names the two plans."""
    effect = effect_in_words(before, after)
    text.show("info", f"{sides[1]} against {sides[0]}: {effect or 'the plans are the same'}.")
    table.show(figure_rows(before, after, sides))
    for rows in (route_change_rows(before, after, sides), transfer_rows(before, after, sides)):
        if rows:
            table.show(rows, _MOST_HEIGHT)
