"""Workbooks of every kind, pages saved as workbooks, and GPX."""

import datetime
import re
from functools import partial

import pytest

from memd_core.errors import InputError
from tests.geodata.tables.readings import demands, fault, notices, places, sites, with_part, workbook
from tests.support import FIXTURES

THREE = [("渤海一号", 120, 38.5), ("渤海二号", 120.6, 38.8), ("渤海三号", 119.9, 39.1)]
SHEET = "xl/worksheets/sheet1.xml"


def with_cell(xml, *, stale=False):
    content = workbook({"S": [["id", "lat", "lon", "units"], ["A", 38, 120, 77]]})
    content = with_part(content, SHEET, lambda part: part.replace(b'<c r="D2" t="n"><v>77</v></c>', xml.encode()))
    return (
        content if stale else with_part(content, "xl/workbook.xml", lambda part: part.replace(b'Load="1"', b'Load="0"'))
    )


@pytest.mark.parametrize("name", ["empty-fill.xlsx", "html-table.xls", "waypoints.gpx"])
def test_the_samples(read, name):
    assert places(read(fault(name))) == THREE


@pytest.mark.parametrize(("ending", "first_id"), [("xls", "7"), ("ods", "007")])
def test_xls_and_ods_with_merged_cells_times_formulas_and_a_hidden_sheet(read, ending, first_id):
    reading = read((FIXTURES / "workbooks" / f"deliveries.{ending}").read_bytes())
    first, last = reading.sites
    assert (first.id, first.name, demands(first)) == (first_id, "渤海一号", [(1, 6, 1.5, 26), (2, 4, 3, 12)])
    assert reading.bad_rows == ["row 4: units “#DIV/0!” is not a number."]
    assert last.id == "9" and not reading.findings.questions
    assert reading.table.values(8) == ["2023-09-01", "2023-09-01 14:30:00", "2019-02-14"]


def test_a_table_away_from_the_corner_keeps_its_rows_dates_and_long_times(read):
    def format_time(book):
        book["S"]["G4"].number_format = "h:mm"

    rows = [[], [], ["id", "lat", "lon", "date", "latest"], ["A", 38, 120, datetime.date(2023, 9, 1), 26 / 24]]
    reading = read(workbook({"S": [[None, None, *row] for row in rows]}, format_time))
    assert reading.table.rows[0][:2] == (4, ("", "", "A", "38", "120", "2023-09-01", "26:00"))


def test_placeholders_in_a_workbook_marked_for_recalculation_are_named(read):
    reading = read(fault("uncalculated-formulas.xlsx"))
    assert len(reading.sites) == 1
    for bad, cell in zip(reading.bad_rows, ["E3", "E4"], strict=True):
        assert f"formula in {cell}" in bad and "recalculate" in bad


@pytest.mark.parametrize(
    ("cell", "stale"),
    [
        ('<c r="D2"><f>B2/2</f></c>', False),
        ('<c r="D2" t="str"><f>B2/2</f></c>', False),
        ('<c s="0" r="D2"><f t="shared" si="0"/><v/></c>', False),
        ('<c r="D2"><f>B2/2</f><v>4</v></c>', True),
        ('<c r="D2" t="str"><f>B2/2</f><v></v></c>', True),
    ],
)
def test_formulas_with_no_saved_value(read, cell, stale):
    assert "formula in D2" in read(with_cell(cell, stale=stale)).bad_rows[0]


def test_formulas_that_were_calculated(read):
    assert sites(read(with_cell('<c r="D2"><f>B2/2</f><v>19</v></c>')))[0].units == 19
    assert sites(read(with_cell('<c r="D2" t="str"><f>""</f><v></v></c>')))[0].units == 0
    assert "#REF!" in read(with_cell('<c r="D2" t="e"><f>Z1</f><v>#REF!</v></c>')).bad_rows[0]


def test_an_unsaved_formula_in_a_column_that_is_not_read_is_only_noticed(read):
    reading = read(workbook({"S": [["id", "lat", "lon", "remark"], ["A", 38, 120, "=B2"]]}))
    assert len(sites(reading)) == 1 and "no saved value: D2" in notices(reading)


def test_a_cell_in_the_far_corner_is_refused_before_memory_is_spent(read):
    content = workbook({"S": [["id", "lat", "lon"]]}, lambda book: book["S"].cell(1_000_000, 16_000, "x"))
    with pytest.raises(InputError, match="far from the table"):
        read(content)


@pytest.mark.parametrize(
    "text",
    [
        "<table><tr><td><TABLE><TR><TH rowspan=2>id<TH colspan=2>Position<TR><TH>Lat<TH>Lon"
        '<TR><TD><b>A</b>&nbsp;<TD x:num="38.5">39<TD>120.25</TABLE></td></tr></table>',
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="s"><Worksheet>'
        '<Table><Row><Cell><Data>id</Data></Cell><Cell ss:Index="3"><Data>lat</Data></Cell>'
        "<Cell><Data>lon</Data></Cell>"
        '</Row><Row><Cell ss:MergeAcross="1"><Data>A</Data></Cell><Cell><Data ss:Type="Number">38.5</Data></Cell>'
        "<Cell><Data>120.25</Data></Cell></Row></Table></Worksheet></Workbook>",
        '<gpx><rte><rtept lat="38.5" lon="120.25"><name>A</name></rtept></rte>'
        '<trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>',
        '<kml><Schema id="s"><SimpleField name="f"><displayName>&lt;b&gt;ID&lt;/b&gt;</displayName></SimpleField>'
        "</Schema>"
        '<Placemark><ExtendedData><SchemaData schemaUrl="#s"><SimpleData name="f">A</SimpleData></SchemaData>'
        "</ExtendedData><Point><coordinates>120.25,38.5</coordinates></Point></Placemark></kml>",
    ],
    ids=["page", "XML workbook", "GPX route", "KML schema"],
)
def test_other_markup(read, text):
    assert places(read(text)) == [("A", 120.25, 38.5)]


def test_errors_that_are_only_shown_as_text_or_have_no_address_are_bad_rows(read):
    rows = [["id", "lat", "lon", "units"], ["A", 38.5, 120, "#DIV/0!"], ["B", 38.6, 120, "#N/A"], ["C", 38.7, 120, 4]]
    unaddressed = [
        with_part(workbook({"S": rows}), "xl/worksheets/sheet1.xml", partial(re.sub, address, b""))
        for address in (rb' r="[A-Z]+\d+"', rb' r="\w+"', rb' r="[CD]\d+"')
    ]
    for content in (fault("error-cells.ods"), *unaddressed):
        reading = read(content)
        assert [point.id for point in reading.sites] == ["C"]
        first, second = reading.findings.bad_rows
        assert (first.line, second.line) == (2, 3) and "#DIV/0!" in first.cause and "#N/A" in second.cause
