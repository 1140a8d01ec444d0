"""Each field of a record is declared once, and that is enough for it to be exported and imported."""

import pytest

from geodata.tables.declarations import FIELDS, LISTS
from geodata.tables.exporting import input_tables, table_csv
from geodata.tables.importing import TableFile, import_tables
from geodata.tables.writing import workbook_bytes
from memd_core.language import LANGUAGES, in_language
from memd_core.scenario import Demand
from tests.geodata.tables.declared_values import ATTRIBUTES, BEFORE, with_new_value


@pytest.mark.parametrize("kind", LISTS)
def test_every_field_of_a_record_has_a_declaration(kind):
    declared = LISTS[kind]
    columns = [field for field in declared.fields if field.shown != "on import"]
    assert {field.attribute for field in columns} == declared.record.model_fields.keys()
    of_demands = {field.key for field in columns if field.kept_in == "demands"}
    assert of_demands in (set(), Demand.model_fields.keys() - {"level"})
    for field in columns:
        same_key = FIELDS[field.key]
        assert field.help and (field.type, field.label, field.chinese) == (
            same_key.type,
            same_key.label,
            same_key.chinese,
        )


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_field_goes_round_through_export_and_import(language):
    scenario = BEFORE
    for kind, attribute in ATTRIBUTES:
        scenario = with_new_value(scenario, kind, attribute)
    with in_language(language):
        book = workbook_bytes(input_tables(scenario, labelled=True))
        texts = {kind: table_csv(scenario, kind) for kind in LISTS}
    for files in (texts, dict.fromkeys(LISTS, book)):
        back = import_tables(BEFORE, [TableFile(kind, content, kind) for kind, content in files.items()]).scenario
        assert [getattr(back, kind) for kind in LISTS] == [getattr(scenario, kind) for kind in LISTS]


def test_stocks_go_by_a_levels_name_or_number_and_months_by_name_number_or_range():
    base = BEFORE.changed(levels=[{"name": name, "unit_cost": 1} for name in ("Booms", "Skimmers", "Fuel")])
    rows = ["A,38.9,121.6,9,5,,Dec-Feb", "B,39.9,119.6,,,7,11月至1月、6", "C,39,118,,,,", "D,39,119,,,,13"]
    content = "\n".join(["id,lat,lon,Stock,Booms stock,stock_2,Closed months", *rows]).encode()
    imported = import_tables(base, [TableFile("ports.csv", content, "reserves")])
    assert [(each.stock, each.stocks, each.closed_months) for each in imported.scenario.reserves] == [
        (9, (5, None, None), (12, 1, 2)),
        (None, (None, 7, None), (11, 12, 1, 6)),
        (None, None, ()),
    ]
    assert "“13” is not a month" in imported.readings["reserves"].bad_rows[0]
