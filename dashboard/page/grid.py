"""A table as a grid that can be sorted and searched."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.reports.table import Kind, Table

_FORMATS: dict[Kind, str] = {"serial": "%d", "tenths": "%.1f", "hundredths": "%.2f"}


def show_grid(table: Table, looks: Mapping[str, Mapping[str, Any]] | None = None, **options: Any) -> None:
    """`looks` gives some columns, by heading, a width or a help text. `options` go to `st.dataframe`."""
    columns = {}
    for at, heading in enumerate(table.headers):
        look = (looks or {}).get(heading, {})
        if table.numeric[at]:
            form = _FORMATS.get(table.kind_of(at), "localized")
            columns[str(at)] = st.column_config.NumberColumn(heading, format=form, **look)
        else:
            columns[str(at)] = st.column_config.TextColumn(heading, **look)
    # A column with a format of its own is left as it is, since rounding twice can change a digit.
    decimals = {key: 2 for key in columns if table.kind_of(int(key)) not in _FORMATS}
    frame = pd.DataFrame(table.rows, columns=list(columns)).round(decimals)
    st.dataframe(frame, column_config=columns, hide_index=True, placeholder="", **options)
