"""The position in a link to a map. A link is only read as text, and never opened."""

import re
from urllib.parse import unquote

_DEGREES = r"(-?\d{1,3}(?:\.\d+)?)"
_PAIR = rf"{_DEGREES},[ +]?{_DEGREES}"
# Each has the latitude first. A pin comes before the centre of the view.
_POSITIONS = tuple(
    map(
        re.compile,
        (
            rf"!3d{_DEGREES}!4d{_DEGREES}",
            rf"[?&]mlat={_DEGREES}&mlon={_DEGREES}",
            rf"[?&](?:q|query|destination|daddr|pt|coordinate)=(?:loc:)?{_PAIR}",
            rf"(?:^geo:|/place/|/search/){_PAIR}",
            rf"(?:@|[?&](?:ll|center)=){_PAIR}",
            rf"#map=\d+/{_DEGREES}/{_DEGREES}",
        ),
    )
)


def is_link(text: str) -> bool:
    return text[:8].lower().startswith(("http://", "https://", "www.", "geo:"))


def position_in_link(link: str) -> tuple[float, float] | None:
    """The longitude and latitude, or None if the link has none, as a shortened one does not."""
    text = unquote(link[:4000])
    for pattern in _POSITIONS:
        if found := pattern.search(text):
            first, second = map(float, found.groups())
            return (first, second) if "yandex." in text[:30] else (second, first)
    return None
