from types import SimpleNamespace

from dashboard.reports.table import Column, Table, table_of


def test_a_column_is_read_written_and_aligned_by_its_kind_and_left_out_unless_shown():
    ships = [SimpleNamespace(number=1200, miles=1234.56, port="Dalian"), SimpleNamespace(number=2, miles=0, port=None)]
    columns = [
        Column("Ship", "number", "serial"),
        Column("Class", "no_such_field", shown=False),
        Column("Port", "port"),
        Column("Miles", "miles", "tenths"),
        Column("One way", lambda ship: ship.miles / 2),
        Column("Margin", lambda ship: "under 0.1", "figure"),
    ]
    table = table_of(ships, columns)
    assert table.headers == ["Ship", "Port", "Miles", "One way", "Margin"]
    assert table.rows[0] == (1200, "Dalian", 1234.56, 617.28, "under 0.1")
    assert table.texts == [["1200", "Dalian", "1,234.6", "617.28", "under 0.1"], ["2", "", "0.0", "0", "under 0.1"]]
    assert table.numeric == [True, False, True, True, True]


def test_the_last_kind_holds_to_the_end_and_a_row_may_be_short():
    table = Table(["Level", "Least", "Most"], [[1, 12.345, 1234.5], ["None"]], kinds=("text", "money"))
    assert table.texts == [["1", "12.35", "1,234"], ["None"]]
    assert table.numeric == [False, True, True]
