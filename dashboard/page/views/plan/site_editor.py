"""The form for the port or point selected on the map."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard.page import edits, text
from dashboard.page.controls import refusal_html
from dashboard.page.state import PageState
from dashboard.page.views.plan import interaction
from dashboard.reports import summary
from dashboard.reports.map.cards import STATUS_LABELS
from dashboard.reports.summary import number, site_title, with_display_names
from geodata.coordinates import Axis, format_degrees, parse_degrees
from geodata.sea.approaches import approaches_of
from memd_core.errors import InputError
from memd_core.language import language, marked, tr
from memd_core.scenario import Demand, Point, Reserve, Scenario

_EDITOR = "site editor"
_AXES: dict[Axis, str] = {"lat": marked("Latitude"), "lon": marked("Longitude")}
_DEMAND_FIELDS = {"units": marked("Units"), "expected_h": marked("Expected (h)"), "latest_h": marked("Deadline (h)")}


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

    def name(self, field: str, label: str, own: str, shown: str) -> Callable[[], str]:
        """A preset's name is shown in the reader's language, and stays as it is unless it is retyped."""
        self.line(field, label, shown)
        return lambda: own if self[field] == shown else self[field]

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
        st.button(
            tr("Close"), key="close-site", type="tertiary", on_click=interaction.focus_of(state).select, args=(None,)
        )
    with st.form("site", border=False):
        name = form.name("name", tr("Name"), site.name, named.name.removesuffix(f" [{site.id}]"))
        for column, axis in zip(st.columns(2), _AXES, strict=True):
            with column:
                form.line(axis, tr(_AXES[axis]), format_degrees(getattr(site, axis), axis))
        # One block for either kind, so that the buttons below keep their place when the selection changes.
        with st.container():
            if isinstance(site, Reserve):
                read = _reserve_fields(form, site, state.scenario)
            else:
                read = _point_fields(form, site, state.scenario)

        def edit(scenario: Scenario) -> Scenario:
            return edits.with_site_changed(scenario, key, name=name(), **_position(form, site), **read())

        def submit() -> None:
            state.attempt(_EDITOR, tr("Edit {site}", site=interaction.called(site, state.scenario)), edit)

        refusal = state.refusal
        st.html(refusal_html(refusal.problems) if refusal and refusal.source == _EDITOR else '<p class="note"></p>')
        with st.container(key="site-actions", horizontal=True, wrap=False):
            st.form_submit_button(tr("Apply"), key="apply-site", type="primary", on_click=submit, width="stretch")
            st.form_submit_button(
                tr("Delete"),
                key="delete-site",
                icon=":material/delete:",
                on_click=interaction.delete,
                args=(state, key),
            )


def _position(form: _Form, site: Reserve | Point) -> dict[str, float]:
    """Only what was retyped, since the spelling shown is rounded."""
    position: dict[str, float] = {}
    for axis, label in _AXES.items():
        if form[axis] != format_degrees(getattr(site, axis), axis):
            try:
                position[axis] = parse_degrees(form[axis], axis)
            except InputError as error:
                raise InputError(tr("{field}: {cause}", field=tr(label), cause=error)) from None
    return position


def _amount(form: _Form, field: str, label: str, *, required: bool = True) -> float | None:
    if form[field] is None and required:
        raise InputError(tr("{field} is empty.", field=label))
    if form[field] is not None and form[field] < 0:
        raise InputError(tr("{field} cannot be negative.", field=label))
    return form[field]


def _count(form: _Form, field: str, label: str) -> float | None:
    count = _amount(form, field, label, required=False)
    if count is not None and count % 1:
        raise InputError(tr("{field} must be a whole number.", field=label))
    return count


def _craft_fields(form: _Form, reserve: Reserve, scenario: Scenario) -> Callable[[], dict[str, Any]]:
    """The port's own time to get under way and the craft that it may send, each only in a case that uses it."""
    timed = summary.uses_ready_time(scenario) or summary.uses_classes(scenario)
    if timed:
        form.amount("ready_h", tr("Extra time to get under way (h)"), reserve.ready_h)
    names = summary.class_names(scenario) if summary.uses_classes(scenario) or reserve.ships is not None else {}
    # A class that the port does not name is shown as 0, since it may send none.
    shown = {key: None if reserve.ships is None else reserve.ships.get(key, 0) for key in names}
    if names:
        how = tr("The most that it may send. Leave all empty for any craft; otherwise empty means none.")
        st.html(f'<p class="note">{how}</p>')
        columns = st.columns(2)
        for place, (key, name) in enumerate(names.items()):
            with columns[place % 2]:
                form.amount(f"ships{place}", name, shown[key])

    def read() -> dict[str, Any]:
        fields: dict[str, Any] = {}
        if timed:
            fields["ready_h"] = _amount(form, "ready_h", tr("The time to get under way"), required=False) or 0.0
        typed = {key: _count(form, f"ships{place}", name) for place, (key, name) in enumerate(names.items())}
        if typed != shown:
            fields["ships"] = {key: most for key, most in typed.items() if most is not None} or None
        return fields

    return read


def _reserve_fields(form: _Form, reserve: Reserve, scenario: Scenario) -> Callable[[], dict[str, Any]]:
    form.amount(
        "build_cost",
        tr("Cost to build ({currency})", currency=summary.currency_name(scenario.currency)),
        reserve.build_cost,
    )
    st.selectbox(
        tr("Status"),
        list(STATUS_LABELS),
        index=list(STATUS_LABELS).index(reserve.status),
        format_func={status: tr(label) for status, label in STATUS_LABELS.items()}.__getitem__,
        key=form.key("status", (reserve.status, language())),
        filter_mode=None,
    )
    left, right = st.columns(2)
    with left:
        form.amount("stock", tr("Stock (units)"), reserve.stock, tr("No limit"))
    with right:
        form.amount("max_ships", tr("Most ships"), reserve.max_ships, tr("No limit"))
    read_craft = _craft_fields(form, reserve, scenario)
    approach = approaches_of(scenario).get(reserve.id)
    has_approach = approach is not None or reserve.approach_nm is not None
    if has_approach:
        estimate = (
            tr("Estimated at {miles}", miles=number(approach.nm, 1))
            if approach and not approach.given
            else tr("Estimate it")
        )
        form.amount("approach_nm", tr("Approach to open water (nm)"), reserve.approach_nm, estimate)

    def read() -> dict[str, Any]:
        return {
            "build_cost": _amount(form, "build_cost", tr("The cost to build")),
            "status": form["status"],
            "stock": _amount(form, "stock", tr("The stock"), required=False),
            "max_ships": _count(form, "max_ships", tr("The number of ships")),
            **read_craft(),
            "approach_nm": _amount(form, "approach_nm", tr("The approach"), required=False) if has_approach else None,
        }

    return read


def _point_fields(form: _Form, point: Point, scenario: Scenario) -> Callable[[], dict[str, Any]]:
    named = next(each for each in with_display_names(scenario).points if each.id == point.id)
    severity = form.name("severity", tr("Severity"), point.severity, named.severity)
    weighted = any(each.weight != 1 for each in scenario.points)
    if weighted:
        form.amount("weight", tr("Weight (accidents that it stands for)"), point.weight)
    demands = {demand.level: demand for demand in point.demands}
    names = dict(enumerate(summary.level_names(scenario), start=1))
    heads = "".join(f"<span>{tr(head)}</span>" for head in _DEMAND_FIELDS.values())
    st.html(f'<div class="demand-heads">{heads}</div>')
    for level, name in names.items():
        st.html(f'<p class="note">{text.in_html(name)}</p>')
        # A level that the point lacks offers the usual window, so that typing its units is enough.
        usual = demands.get(level) or edits.typical_demand(scenario, level)
        for column, (field, label) in zip(st.columns(3), _DEMAND_FIELDS.items(), strict=True):
            value = None if usual is None or (field == "units" and level not in demands) else getattr(usual, field)
            with column:
                form.amount(
                    f"{field}{level}",
                    tr("{level}: {field}", level=name, field=tr(label)),
                    value,
                    tr("None") if field == "units" else "",
                    labelled=False,
                )

    def demand(level: int) -> Demand:
        name = names[level]
        units = _amount(form, f"units{level}", tr("{level}: the number of units", level=name))
        expected = _amount(form, f"expected_h{level}", tr("{level}: the expected time", level=name)) or 0.0
        latest = _amount(form, f"latest_h{level}", tr("{level}: the deadline", level=name)) or 0.0
        if latest < expected:
            raise InputError(
                tr(
                    "{level}: the deadline ({latest:g} h) is before the expected time ({expected:g} h).",
                    level=name,
                    latest=latest,
                    expected=expected,
                )
            )
        return Demand.from_data({"level": level, "units": units, "expected_h": expected, "latest_h": latest})

    def read() -> dict[str, Any]:
        levels = [level for level in dict.fromkeys([*demands, *names]) if form[f"units{level}"] is not None]
        weight = _amount(form, "weight", tr("The weight")) if weighted else point.weight
        return {"severity": severity(), "weight": weight, "demands": [demand(level) for level in levels]}

    return read
