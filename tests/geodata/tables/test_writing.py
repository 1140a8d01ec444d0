import csv
import io

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from geodata.tables.writing import csv_bytes, guarded, unguarded, workbook_bytes

FORMULAS = ["=1+1", "+x", "-x", "@x", " =x", "\t=x"]


def test_csv_guards_text_but_not_numbers():
    content = csv_bytes(["=h", "n"], [(text, np.float64(-0.1)) for text in FORMULAS] + [(None, 3.0)])
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    assert rows == [["'=h", "n"], *([f"'{text}", "-0.1"] for text in FORMULAS), ["", "3"]]


@given(st.text("'=+-@ \ta"))
def test_the_guard_comes_off_exactly(text):
    assert unguarded(guarded(text)) == text


def test_a_workbook_holds_text_as_text_and_all_17_digits():
    texts = [*FORMULAS, "#N/A", "007"]
    content = workbook_bytes({"T": (["name", "n"], [(text, 0.1 + 0.2) for text in texts])})
    rows = list(load_workbook(io.BytesIO(content))["T"].iter_rows(min_row=2))
    assert [(name.value, name.data_type, number.value) for name, number in rows] == [
        (text, "s", 0.1 + 0.2) for text in texts
    ]
