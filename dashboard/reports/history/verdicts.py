"""What each verdict is called, and how it is drawn. Shapes tell them apart where colours cannot."""

from typing import Literal, NamedTuple

from dashboard.reports import palette
from memd_core.language import marked
from memd_core.replay.outcome import IncidentVerdict


class Marking(NamedTuple):
    """`name` and `meaning` are shown through `tr`."""

    name: str
    meaning: str
    colour: str
    shape: Literal["circle", "cross", "triangle", "square", "ring"]


SYMBOLS = {
    IncidentVerdict.ON_TIME: Marking(
        marked("On time"), marked("All that it needed arrived by its deadline."), "#009e73", "circle"
    ),
    IncidentVerdict.TOO_FAR: Marking(
        marked("Too far"), marked("No craft could have arrived in time, even from home."), "#5b3f9e", "cross"
    ),
    IncidentVerdict.TOO_BIG: Marking(
        marked("Too big"),
        marked("Not enough could have arrived in time, even with no other incident."),
        "#d5460f",
        "triangle",
    ),
    IncidentVerdict.BUSY: Marking(
        marked("Busy"), marked("Other incidents had the craft or the stock that it needed."), "#e6b400", "square"
    ),
    IncidentVerdict.NOT_COUNTED: Marking(
        marked("Needs nothing"), marked("It has no demand, so it counts in no share."), palette.MUTED, "ring"
    ),
}
