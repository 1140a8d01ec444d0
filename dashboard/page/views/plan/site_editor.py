"""The form for the port or point selected on the map."""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle
from typing import Any

import streamlit as st

from dashboard.page import edits, text
from dashboard.page.controls import refusal_html
from dashboard.page.state import PageState
from dashboard.page.views.plan import interaction
from dashboard.reports import summary
from dashboard.reports.summary import number, site_title, with_display_names
from geodata.coordinates import Axis, format_degrees, parse_degrees
from geodata.sea.approaches import approaches_of
from geodata.tables.dates import months_in
from geodata.tables.declarations import POINTS, RESERVES
from geodata.tables.exporting import cell_of
from geodata.tables.fields import Field, FieldList, without_unit
from geodata.tables.labels import label_of
from memd_core.errors import InputError
from memd_core.language import language, tr
from memd_core.scenario import Demand, Point, Reserve, Scenario, Site

_EDITOR = "site editor"
_AXES: tuple[Axis, ...] = ("lat", "lon")
_DEMAND_FIELDS = [field for field in POINTS.fields if field.kept_in == "demands"]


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
    form = _Form(key)
    named = edits.find_site(with_display_names(state.scenario), key) or site
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(f'<h3 class="title">{text.in_html(site_title(named))}</h3>')
        st.button(
            tr("Close"), key="close-site", type="tertiary", on_click=interaction.focus_of(state).select, args=(None,)
        )
    with st.form("site", border=False):
        name = form.name("name", tr("Name"), site.name, named.name.removesuffix(f" [{site.id}]"))
        for column, axis in zip(st.columns(2), _AXES, strict=True):
            with column:
                form.line(axis, label_of(axis), format_degrees(getattr(site, axis), axis))
        # One block for either kind, so that the buttons below keep their place when the selection changes.
        with st.container():
            if isinstance(site, Reserve):
                read = _reserve_fields(form, site, state.scenario)
            else:
                read = _point_fields(form, site, named, state.scenario)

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
    for axis in _AXES:
        if form[axis] != format_degrees(getattr(site, axis), axis):
            try:
                position[axis] = parse_degrees(form[axis], axis)
            except InputError as error:
                raise InputError(tr("{field}: {cause}", field=label_of(axis), cause=error)) from None
    return position


def _amount(form: _Form, field: str, label: str, *, required: bool = True, whole: bool = False) -> float | None:
    value: float | None = form[field]
    if value is None and required:
        raise InputError(tr("{field} is empty.", field=label))
    if value is not None and value < 0:
        raise InputError(tr("{field} cannot be negative.", field=label))
    if value is not None and whole and value % 1:
        raise InputError(tr("{field} must be a whole number.", field=label))
    return value


def _label(field: Field, scenario: Scenario) -> str:
    return tr(field.form_label or field.label, currency=summary.currency_name(scenario.currency))


def _own_field(
    form: _Form, field: Field, declared: FieldList, site: Site, named: Site, scenario: Scenario, empty: str
) -> Callable[[], object]:
    """Draws one field, and gives the function that reads it back. `empty` says what no number means."""
    value = getattr(site, field.key)
    label = _label(field, scenario)
    if field.type == "text":
        return form.name(field.key, label, value, getattr(named, field.key))
    if field.type == "craft":
        return _craft_by_class(form, value, scenario)
    if field.type == "months":
        form.line(field.key, label, cell_of(site, field.key) or "")
        return lambda: months_in(form[field.key])
    if field.options:
        labels = {option.value: tr(option.label) or option.word for option in field.options}
        key = form.key(field.key, (value, language()))
        st.selectbox(label, list(labels), list(labels).index(value), labels.__getitem__, key=key, filter_mode=None)
        return lambda: form[field.key]
    form.amount(field.key, label, value, empty if declared.default(field) is None else "")

    def read() -> object:
        required = declared.record.model_fields[field.key].is_required()
        typed = _amount(form, field.key, without_unit(label), required=required, whole=field.type == "count")
        return declared.default(field) if typed is None else typed

    return read


def _craft_by_class(form: _Form, ships: Mapping[str, int] | None, scenario: Scenario) -> Callable[[], object]:
    names = summary.class_names(scenario)
    # A class that the port does not name is shown as 0, since it may send none.
    shown = {key: None if ships is None else ships.get(key, 0) for key in names}
    how = tr("The most that it may send. Leave all empty for any craft; otherwise empty means none.")
    st.html(f'<p class="note">{how}</p>')
    columns = st.columns(2)
    for place, (key, name) in enumerate(names.items()):
        with columns[place % 2]:
            form.amount(f"ships{place}", name, shown[key])

    def read() -> object:
        typed = {
            key: _amount(form, f"ships{place}", name, required=False, whole=True)
            for place, (key, name) in enumerate(names.items())
        }
        return ships if typed == shown else {key: most for key, most in typed.items() if most is not None} or None

    return read


def _stock_by_level(form: _Form, stocks: Sequence[float | None] | None, scenario: Scenario) -> Callable[[], object]:
    labels = [tr("Stock of {level}", level=name) for name in summary.level_names(scenario)]
    for (place, label), column in zip(enumerate(labels), cycle(st.columns(2))):
        with column:
            form.amount(f"stocks{place}", label, stocks[place] if stocks else None, tr("No limit"))

    def read() -> object:
        typed = [_amount(form, f"stocks{place}", label, required=False) for place, label in enumerate(labels)]
        return None if set(typed) == {None} else typed

    return read


def _reserve_fields(form: _Form, reserve: Reserve, scenario: Scenario) -> Callable[[], dict[str, Any]]:
    approach = approaches_of(scenario).get(reserve.id)
    estimate = tr("Estimate it")
    if approach and not approach.given:
        estimate = tr("Estimated at {miles}", miles=number(approach.nm, 1))
    # These are needed, or not, for reasons other than that some reserve has one.
    needed = {
        "approach_nm": approach is not None or reserve.approach_nm is not None,
        "ready_h": summary.uses_ready_time(scenario) or summary.uses_classes(scenario),
        "ships": summary.uses_classes(scenario) or reserve.ships is not None,
        "closed_months": scenario.sea_state.month is not None or any(each.closed_months for each in scenario.reserves),
    }
    # The limits stand side by side, under the fields that must have a value.
    first = st.container()
    pair = cycle(st.columns(2))
    readers = {}
    for field in RESERVES.own_fields():
        if field.shown == "always":
            with next(pair) if RESERVES.default(field) is None else first:
                readers[field.key] = _own_field(form, field, RESERVES, reserve, reserve, scenario, tr("No limit"))
        elif needed.get(field.key, RESERVES.is_shown(field, scenario.reserves)):
            empty = estimate if field.key == "approach_nm" else ""
            readers[field.key] = _own_field(form, field, RESERVES, reserve, reserve, scenario, empty)
    if any(each.stocks or each.stock is not None for each in scenario.reserves):
        readers["stocks"] = _stock_by_level(form, reserve.stocks, scenario)
    return lambda: {key: read() for key, read in readers.items()}


def _point_fields(form: _Form, point: Point, named: Site, scenario: Scenario) -> Callable[[], dict[str, Any]]:
    readers = {
        field.key: _own_field(form, field, POINTS, point, named, scenario, "")
        for field in POINTS.shown_fields(scenario.points)
    }
    demands = {demand.level: demand for demand in point.demands}
    names = dict(enumerate(summary.level_names(scenario), start=1))
    heads = "".join(f"<span>{_label(field, scenario)}</span>" for field in _DEMAND_FIELDS)
    st.html(f'<div class="demand-heads">{heads}</div>')
    for level, name in names.items():
        st.html(f'<p class="note">{text.in_html(name)}</p>')
        # A level that the point lacks offers the usual window, so that typing its units is enough.
        usual = demands.get(level) or edits.typical_demand(scenario, level)
        for column, field in zip(st.columns(3), _DEMAND_FIELDS, strict=True):
            is_units = field.key == "units"
            value = None if usual is None or (is_units and level not in demands) else getattr(usual, field.key)
            label = tr("{level}: {field}", level=name, field=_label(field, scenario))
            with column:
                form.amount(f"{field.key}{level}", label, value, tr("None") if is_units else "", labelled=False)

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
        return {key: read_own() for key, read_own in readers.items()} | {"demands": list(map(demand, levels))}

    return read
