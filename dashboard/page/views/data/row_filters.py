"""The controls that keep rows by a column's values or range, and that gather points."""

from functools import partial
from typing import Any

import streamlit as st

from dashboard.page import text
from dashboard.page.binding import bind
from dashboard.page.views.data.narrowing import Narrowing, RowFilter, Test
from dashboard.page.views.data.widgets import note
from geodata.tables.conditions import ColumnValues
from geodata.tables.mapped import MappedTable
from memd_core.language import marked, tr

_TESTS: dict[Test, str] = {
    "range": marked("is between"),
    "=": marked("is one of"),
    "!=": marked("is none of"),
    "~": marked("contains"),
}
_MOST_VALUES_OFFERED = 2_000
_MOST_YEARS_BY_MONTH = 3
_UNLABELLED: dict[str, Any] = {"label_visibility": "collapsed"}


def show_row_filters(narrowing: Narrowing, mapped: MappedTable) -> None:
    headers = mapped.table.headers

    def add(header: str | None) -> None:
        if header in headers:
            narrowing.add_filter(header, "=" if mapped.values(headers.index(header)).holds == "text" else "range")

    with st.container(key="import-filters"):
        for row_filter in narrowing.filters:
            _show_filter(narrowing, row_filter, mapped.values(headers.index(row_filter.header)))
    with st.container(horizontal=True):
        bind(
            st.selectbox,
            f"import-filter-new-{narrowing.filters_made}",
            None,
            add,
            label=tr("Keep rows by a column"),
            options=headers,
            placeholder=tr("Choose a column"),
            width=240,
        )
        if mapped.kind == "points":
            bind(
                st.number_input,
                "import-gather",
                narrowing.gather,
                partial(setattr, narrowing, "gather"),
                label=tr("Gather points within (nm)"),
                min_value=0.0,
                step=5.0,
                format="%g",
                placeholder=tr("Off"),
                help=tr(
                    "Points this near a centre become one, with the centre's demands and their number as its weight."
                ),
                width=200,
            )


def _show_filter(narrowing: Narrowing, row_filter: RowFilter, values: ColumnValues) -> None:
    header = text.markdown(row_filter.header)

    def control(widget: Any, name: str, label: str, **options: Any) -> None:
        key, change = f"import-filter-{row_filter.number}-{name}", partial(setattr, row_filter, name)
        bind(widget, key, getattr(row_filter, name), change, label=label, **_UNLABELLED, **options)

    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        st.html(f'<b style="overflow-wrap:anywhere">{text.in_html(row_filter.header)}</b>', width=110)
        tests = [test for test in _TESTS if test != "range" or values.holds != "text"]
        control(
            st.selectbox,
            "test",
            tr("Test of {header}", header=header),
            options=tests,
            format_func=lambda test: tr(_TESTS[test]),
            width=124,
        )
        if row_filter.test == "~":
            control(st.text_input, "words", tr("{header} contains", header=header))
        elif row_filter.test != "range":
            blank = tr("(blank)")
            commonest = (str(cell) for cell, _ in values.counts.most_common(_MOST_VALUES_OFFERED))
            control(
                st.multiselect,
                "values",
                tr("Values of {header}", header=header),
                options=sorted({*commonest, *row_filter.values}, key=str.casefold),
                format_func=lambda cell: f"{cell or blank} ({values.counts[cell]:,})",
                accept_new_options=len(values.counts) > _MOST_VALUES_OFFERED,
                placeholder=tr("Choose values"),
            )
        elif values.holds == "dates":
            options = sorted(
                {*_periods(values), *filter(None, [row_filter.low, row_filter.high])}, key=str, reverse=True
            )
            look: dict[str, Any] = {"options": options, "accept_new_options": True}
            control(st.selectbox, "low", tr("{header} from", header=header), placeholder=tr("From the first"), **look)
            control(st.selectbox, "high", tr("{header} to", header=header), placeholder=tr("To the last"), **look)
        else:
            numbers = values.numbers.values()
            look = {"step": 1.0, "format": "%g"}
            control(
                st.number_input,
                "low",
                tr("{header} from", header=header),
                placeholder=f"{min(numbers, default=0):.10g}",
                **look,
            )
            control(
                st.number_input,
                "high",
                tr("{header} to", header=header),
                placeholder=f"{max(numbers, default=0):.10g}",
                **look,
            )
        remove = partial(narrowing.remove_filter, row_filter.number)
        st.button(tr("Remove"), key=f"import-filter-{row_filter.number}-remove", type="tertiary", on_click=remove)
    if row_filter.test == "range" and values.holds == "dates":
        note(tr("Choose from the lists, or type a date such as 2022-06-15. Both ends are included."))


def _periods(values: ColumnValues) -> set[str]:
    """The column's years, or its months if it spans few years."""
    days = values.dates(values.orders[0]).values()
    years = {str(day.year) for day in days}
    return years if len(years) > _MOST_YEARS_BY_MONTH else years | {f"{day.year}-{day.month:02}" for day in days}
