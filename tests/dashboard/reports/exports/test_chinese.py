import io
import json
import re
from datetime import date

import docx
import openpyxl
import pytest
from docx.oxml.ns import qn
from pypdf import PdfReader

from dashboard import api
from dashboard.api.exporting import file_bytes
from dashboard.api.previews import report_blocks
from dashboard.api.rechecking import rechecked
from dashboard.reports.exports.charts import chart_bytes
from dashboard.reports.exports.options import Options
from dashboard.reports.exports.provenance import PAPER
from dashboard.reports.exports.report.blocks import Heading, Paragraph
from dashboard.reports.exports.report.chinese import in_official_form
from memd_core.language import in_language
from tests.dashboard.reports.exports.plans import bohai_plan, fleet_plan, short_plan, waters_plan
from tests.dashboard.reports.exports.reading import map_texts, words_of

# Names of things, and what is typed at a command line.
_NOT_TRANSLATED = re.compile(
    rf"{re.escape(PAPER)}|memd solve .*|memd|GSHHG|Wessel|Smith|LGPL|Natural Earth|ACO-TS|aco-ts|CNY|--set"
    r"|\w+\.\w+|\w+_\w+|\bstandard\b"
)


@pytest.fixture(autouse=True)
def chinese():
    with in_language("zh"):
        yield


def english_in(texts, plan):
    """The words in Latin letters, but for the planner's own names and ids."""
    scenario = plan.scenario
    own = [each.id for each in scenario.ship_classes]
    if scenario.name != "Bohai Sea":
        own += [scenario.name, *(site.name for site in scenario.sites)]
    rest = re.sub("|".join(map(re.escape, own)) or "$^", "", "\n".join(texts))
    return set(re.findall(r"[A-Za-z]{2,}", _NOT_TRANSLATED.sub("", rest)))


@pytest.mark.filterwarnings("error::UserWarning")  # matplotlib warns of each character that it has no glyph for.
@pytest.mark.parametrize("plan_of", [bohai_plan, fleet_plan, short_plan, waters_plan])
def test_no_english_is_left_in_the_report_the_workbook_or_the_map(plan_of):
    plan = rechecked(plan_of())
    book = openpyxl.load_workbook(io.BytesIO(file_bytes(plan, "xlsx")))
    cells = [cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)]

    assert english_in([words_of([block]) for block in report_blocks(plan)], plan) == set()
    assert english_in([*book.sheetnames, *cells], plan) == set()
    assert english_in(map_texts(plan), plan) == set()


@pytest.mark.filterwarnings("error::UserWarning")
def test_no_english_is_left_on_the_ships_maps_or_a_chart():
    plan = fleet_plan()
    study = api.study(plan, "tipping")
    files = [file_bytes(plan, "pdf", Options(each_ship=True)), chart_bytes(study, study.charts, "pdf")]
    texts = [PdfReader(io.BytesIO(content)).pages[0].extract_text() for content in files]

    assert "营口" in texts[0]
    assert english_in([*texts, *map_texts(plan, Options(reserve="营口"))], plan) == set()


def test_the_report_follows_the_conventions_of_an_official_document():
    document = docx.Document(io.BytesIO(file_bytes(fleet_plan(), "docx")))
    texts, today = [paragraph.text for paragraph in document.paragraphs], date.today()

    def font(style):
        return document.styles[style].element.rPr.rFonts.get(qn("w:eastAsia")), document.styles[style].font.size.pt

    assert [font(style) for style in ("Normal", "Heading 1", "Heading 2")] == [("仿宋", 16), ("黑体", 16), ("楷体", 16)]
    assert font("Title")[1] == 22
    assert document.styles["Normal"].element.pPr.ind.get(qn("w:firstLineChars")) == "200"
    assert {"一、成本", "（一）成本能否更低", "图 1　拟建储备库的港口及航线"} <= set(texts)
    assert f"{today.year}年{today.month}月{today.day}日" in texts[1]
    assert document.tables[0].cell(1, 0).text == "36.00 万元"


def test_headings_count_past_ten_and_only_large_sums_are_in_wan():
    blocks = [*[Heading("节")] * 21, Paragraph("9,999 元、10,000 元、1,234,567 元")]

    texts = [block.text for block in in_official_form(blocks)]

    assert (texts[9], texts[10], texts[19], texts[20]) == ("十、节", "十一、节", "二十、节", "二十一、节")
    assert texts[-1] == "9,999 元、1 万元、123.4567 万元"


@pytest.mark.parametrize("make_plan", [fleet_plan, short_plan, waters_plan])
def test_the_pages_geojson_is_chinese_but_for_keys_and_codes_and_the_commands_is_english(make_plan, tmp_path):
    plan = make_plan()
    chinese, english = json.loads(file_bytes(plan, "geojson")), api.export(plan, tmp_path / "plan.geojson").read_bytes()
    with in_language("en"):
        assert english == file_bytes(plan, "geojson")
    codes = {"kind", "id", "status", "served", "unserved_cause", "reserve", "ship_class"}
    texts = [chinese["name"], chinese["description"]]
    for feature, original in zip(chinese["features"], json.loads(english)["features"], strict=True):
        for (key, value), pair in zip(feature["properties"].items(), original["properties"].items(), strict=True):
            if isinstance(value, str) and key not in codes:
                texts.append(value)
            else:
                assert (key, value) == pair
    assert not english_in(texts, plan)
