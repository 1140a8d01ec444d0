"""Each edit of closed waters and channels, as a step that can be undone. Knows nothing of Streamlit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, ValidationError

from dashboard.api.solving import placement_problem
from dashboard.page.state import PageState
from dashboard.reports.map.water_shapes import ShapeKind, shape_key
from dashboard.reports.summary import site_title, with_display_names
from geodata.coast.frame import wrap
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.scenario import Reserve, Scenario
from memd_core.waters import Channel, ClosedWaters

Shape = ClosedWaters | Channel

LAYER = "waters"

_KINDS: tuple[ShapeKind, ...] = ("closed_waters", "channels")
_DECIMALS = 5  # About a metre.


@dataclass
class WatersView:
    """Whether the panel and the drawing tools are on show, and the key of the shape that has handles."""

    open: bool = False
    selected: str | None = None
    uploads: int = 0
    # A key goes by position, so it holds only while the lists keep their lengths.
    _counts: tuple[int, ...] = ()

    def select(self, key: str | None, scenario: Scenario) -> None:
        self.selected, self._counts = key, _counts(scenario)

    def follow(self, scenario: Scenario) -> None:
        if self._counts != _counts(scenario) or self.selected not in shapes_of(scenario):
            self.select(None, scenario)


class _Request(BaseModel):
    """From the map: corners that were drawn or moved, a shape to delete, or else what is open and selected."""

    key: str | None = None
    closed: bool = True
    corners: list[tuple[float, float]] | None = None
    delete: str | None = None
    open: bool = False
    selected: str | None = None


def shapes_of(scenario: Scenario) -> dict[str, Shape]:
    return {shape_key(kind, row): shape for kind in _KINDS for row, shape in enumerate(getattr(scenario, kind))}


def handle(state: PageState, source: str, data: dict[str, Any]) -> None:
    view = state.memory(WatersView)
    try:
        request = _Request.model_validate(data)
    except ValidationError:
        return
    if request.delete is not None:
        delete(state, source, request.delete)
    elif request.corners is None:
        view.open = request.open
        view.select(request.selected, state.scenario)
    elif request.key is None:
        _draw(state, source, "closed_waters" if request.closed else "channels", request.corners)
    elif shape := shapes_of(state.scenario).get(request.key):
        field = "polygon" if isinstance(shape, ClosedWaters) else "line"
        vertices = _written(request.corners, getattr(shape, field))
        change(state, source, request.key, tr("Reshape {name}", name=shape.name), **{field: vertices})


def change(state: PageState, source: str, key: str, label: str, **fields: Any) -> None:
    _edit(state, source, label, lambda shapes: [each.changed(**fields) if at == key else each for at, each in shapes])


def delete(state: PageState, source: str, key: str) -> None:
    if shape := shapes_of(state.scenario).get(key):
        label = tr("Delete {site}", site=shape.name)
        _edit(state, source, label, lambda shapes: [each for at, each in shapes if at != key])


def add(state: PageState, source: str, label: str, added: Sequence[Shape]) -> bool:
    """Those that the case has already are passed over."""
    new = [each for each in added if each not in shapes_of(state.scenario).values()]
    return _edit(state, source, label, lambda shapes: [*(each for _, each in shapes), *new])


def _draw(state: PageState, source: str, kind: ShapeKind, corners: list[tuple[float, float]]) -> None:
    shapes, vertices = getattr(state.scenario, kind), _written(corners, ())
    is_area, numbers = kind == "closed_waters", range(len(shapes) + 1, 2 * len(shapes) + 2)
    names = (tr("Closed area {number}", number=n) if is_area else tr("Channel {number}", number=n) for n in numbers)
    name = next(name for name in names if all(each.name != name for each in shapes))

    def with_it(known: list[tuple[str, Shape]]) -> list[Shape]:
        data = {"name": name, "polygon" if is_area else "line": vertices}
        return [*(each for _, each in known), ClosedWaters.from_data(data) if is_area else Channel.from_data(data)]

    if _edit(state, source, tr("Draw {name}", name=name), with_it):
        state.memory(WatersView).select(shape_key(kind, len(shapes)), state.scenario)


def _edit(state: PageState, source: str, label: str, edit: Callable[[list[tuple[str, Shape]]], list[Shape]]) -> bool:
    def edited(before: Scenario) -> Scenario:
        shapes = edit(list(shapes_of(before).items()))
        after = before.changed(
            closed_waters=[each for each in shapes if isinstance(each, ClosedWaters)],
            channels=[each for each in shapes if isinstance(each, Channel)],
        )
        if {each.line for each in before.channels} - {each.line for each in after.channels}:
            _refuse_stranded(after)
        return after

    return state.attempt(source, label, edited)


def _refuse_stranded(scenario: Scenario) -> None:
    """A site may stand inland only because a channel passes it."""
    problems = [
        placement_problem(scenario, site_title(site), site.lon, site.lat, reserve=isinstance(site, Reserve))
        for site in with_display_names(scenario).sites
    ]
    if any(problems):
        raise InputError(tr("Some sites depend on this channel. Move them first."), *filter(None, problems))


def _written(corners: list[tuple[float, float]], before: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """A corner that has not moved keeps all its digits."""

    def rounded(lon: float, lat: float) -> tuple[float, float]:
        return round(wrap(lon), _DECIMALS), round(lat, _DECIMALS)

    known = {rounded(*corner): corner for corner in before}
    return [known.get(rounded(*corner), rounded(*corner)) for corner in corners]


def _counts(scenario: Scenario) -> tuple[int, ...]:
    return tuple(len(getattr(scenario, kind)) for kind in _KINDS)
