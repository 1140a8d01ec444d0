"""The form for the port or point selected on the map."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard.page import edits, text
from dashboard.page.controls import refusal_html
from dashboard.page.state import PageState
from dashboard.page.views.plan import interaction
from dashboard.reports.map.cards import STATUS_LABELS
from dashboard.reports.summary import number, site_title, with_display_names
from geodata.coordinates import Axis, format_degrees, parse_degrees
from geodata.sea.approaches import approaches_of
from memd_core.errors import InputError
from memd_core.scenario import Demand, Point, Reserve, Scenario

_EDITOR = "site editor"
_AXES: dict[Axis, str] = {"lat": "Latitude", "lon": "Longitude"}
_DEMAND_FIELDS = {"units": "Units", "expected_h": "Expected (h)", "latest_h": "Deadline (h)"}


class _Form:
    """Makes the widgets and reads them back. A key holds the value, so a drag or an undo renews just that field."""

    def __init__(self, site_key: str) -> None:
        self._site_key = site_key
        self._keys: dict[str, str] = {}

    def __getitem__(self, field: str) -> Any:
        return st.session_state[self._keys[field]]

    def key(self, field: str, value: object) -> str:
        self._keys[field] = f"site-{field}-{hash((self._site_key, repr(value)))}"
        return self._keys[field]

    def line(self, field: str, label: str, value: str) -> None:
        st.text_input(label, value, key=self.key(field, value), autocomplete="off")

    def amount(self, field: str, label: str, value: float | None, empty: str = "", *, labelled: bool = True) -> None:
        key = self.key(field, value)
        # Set through the state, as a widget that is given a value cannot be emptied.
        st.session_state.setdefault(key, None if value is None else float(value))
        visibility: Any = "visible" if labelled else "collapsed"
        st.number_input(
            text.markdown(label), value=None, key=key, format="%g", placeholder=empty, label_visibility=visibility
        )


def show_editor(state: PageState, key: str, site: Reserve | Point) -> None:
    form, named = _Form(key), edits.find_site(with_display_names(state.scenario), key) or site
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(f'<h3 class="title">{text.in_html(site_title(named))}</h3>')
        st.button("Close", type="tertiary", on_click=interaction.focus_of(state).select, args=(None,))
    with st.form("site", border=False):
        form.line("name", "Name", site.name)
        for column, axis in zip(st.columns(2), _AXES, strict=True):
            with column:
                form.line(axis, _AXES[axis], format_degrees(getattr(site, axis), axis))
        # One block for either kind, so that the buttons below keep their place when the selection changes.
        with st.container():
            if isinstance(site, Reserve):
                read = _reserve_fields(form, site, state.scenario)
            else:
                read = _point_fields(form, site, state.scenario)

        def edit(scenario: Scenario) -> Scenario:
            return edits.with_site_changed(scenario, key, name=form["name"], **_position(form, site), **read())

        def submit() -> None:
            state.attempt(_EDITOR, f"Edit {interaction.called(site, state.scenario)}", edit)

        refusal = state.refusal
        st.html(refusal_html(refusal.problems) if refusal and refusal.source == _EDITOR else '<p class="note"></p>')
        with st.container(horizontal=True, wrap=False):
            st.form_submit_button("Apply", type="primary", on_click=submit, width="stretch")
            st.form_submit_button("Delete", icon=":material/delete:", on_click=interaction.delete, args=(state, key))


def _position(form: _Form, site: Reserve | Point) -> dict[str, float]:
    """Only what was retyped, since the spelling shown is rounded."""
    position: dict[str, float] = {}
    for axis, label in _AXES.items():
        if form[axis] != format_degrees(getattr(site, axis), axis):
            try:
                position[axis] = parse_degrees(form[axis], axis)
            except InputError as error:
                raise InputError(f"{label}: {error}") from None
    return position


def _amount(form: _Form, field: str, label: str, *, required: bool = True) -> float | None:
    if form[field] is None and required:
        raise InputError(f"{label} is empty.")
    if form[field] is not None and form[field] < 0:
        raise InputError(f"{label} cannot be negative.")
    return form[field]


def _reserve_fields(form: _Form, reserve: Reserve, scenario: Scenario) -> Callable[[], dict[str, Any]]:
    form.amount("build_cost", f"Cost to build ({scenario.currency})", reserve.build_cost)
    st.selectbox(
        "Status",
        list(STATUS_LABELS),
        index=list(STATUS_LABELS).index(reserve.status),
        format_func=STATUS_LABELS.__getitem__,
        key=form.key("status", reserve.status),
        filter_mode=None,
    )
    left, right = st.columns(2)
    with left:
        form.amount("stock", "Stock (units)", reserve.stock, "No limit")
    with right:
        form.amount("max_ships", "Most ships", reserve.max_ships, "No limit")
    approach = approaches_of(scenario).get(reserve.id)
    has_approach = approach is not None or reserve.approach_nm is not None
    if has_approach:
        estimate = f"Estimated at {number(approach.nm, 1)}" if approach and not approach.given else "Estimate it"
        form.amount("approach_nm", "Approach to open water (nm)", reserve.approach_nm, estimate)

    def read() -> dict[str, Any]:
        ships = _amount(form, "max_ships", "The number of ships", required=False)
        if ships is not None and ships % 1:
            raise InputError("The number of ships must be a whole number.")
        return {
            "build_cost": _amount(form, "build_cost", "The cost to build"),
            "status": form["status"],
            "stock": _amount(form, "stock", "The stock", required=False),
            "max_ships": ships,
            "approach_nm": _amount(form, "approach_nm", "The approach", required=False) if has_approach else None,
        }

    return read


def _point_fields(form: _Form, point: Point, scenario: Scenario) -> Callable[[], dict[str, Any]]:
    form.line("severity", "Severity", point.severity)
    weighted = any(each.weight != 1 for each in scenario.points)
    if weighted:
        form.amount("weight", "Weight (accidents that it stands for)", point.weight)
    demands = {demand.level: demand for demand in point.demands}
    names = dict(enumerate((level.name for level in scenario.levels), start=1))
    st.html(f'<div class="demand-heads">{"".join(f"<span>{head}</span>" for head in _DEMAND_FIELDS.values())}</div>')
    for level, name in names.items():
        st.html(f'<p class="note">{text.in_html(name)}</p>')
        # A level that the point lacks offers the usual window, so that typing its units is enough.
        usual = demands.get(level) or edits.typical_demand(scenario, level)
        for column, (field, label) in zip(st.columns(3), _DEMAND_FIELDS.items(), strict=True):
            value = None if usual is None or (field == "units" and level not in demands) else getattr(usual, field)
            with column:
                form.amount(f"{field}{level}", f"{name}: {label}", value, "None" * (field == "units"), labelled=False)

    def demand(level: int) -> Demand:
        name = names[level]
        units = _amount(form, f"units{level}", f"{name}: the number of units")
        expected = _amount(form, f"expected_h{level}", f"{name}: the expected time") or 0.0
        latest = _amount(form, f"latest_h{level}", f"{name}: the deadline") or 0.0
        if latest < expected:
            raise InputError(f"{name}: the deadline ({latest:g} h) is before the expected time ({expected:g} h).")
        return Demand.from_data({"level": level, "units": units, "expected_h": expected, "latest_h": latest})

    def read() -> dict[str, Any]:
        levels = [level for level in dict.fromkeys([*demands, *names]) if form[f"units{level}"] is not None]
        weight = _amount(form, "weight", "The weight") if weighted else point.weight
        return {"severity": form["severity"], "weight": weight, "demands": [demand(level) for level in levels]}

    return read
