import io
from dataclasses import replace

import docx
import pytest
from PIL import Image

from dashboard.reports import summary
from dashboard.reports.exports.formats import export
from dashboard.reports.exports.options import Options
from dashboard.reports.exports.report.blocks import Picture
from dashboard.reports.exports.report.content import report_blocks
from dashboard.reports.studies import outage, risks, tipping
from dashboard.reports.studies.options import StudyOptions
from memd_core.version import VERSION
from tests.dashboard.reports.exports.plans import awkward_plan, bohai_plan, fiji_plan, idle_plan


def document_of(plan, options=None, studies=()):
    return docx.Document(io.BytesIO(export(plan, "docx", options, studies)))


def rows_of(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def words_of(plan, studies=()):
    return " ".join(str(block) for block in report_blocks(plan, None, studies) if not isinstance(block, Picture))


@pytest.fixture(scope="module")
def report():
    plan = bohai_plan()
    study = replace(risks.staircase(StudyOptions(plan.scenario)), key="custom", title="A study of ours")
    stale = replace(study, key="delay", title="An old study", scenario=fiji_plan().scenario)
    return document_of(plan, Options(title="Briefing 7", page="letter"), [study, stale])


def test_it_has_real_headings_on_the_page_asked_for(report):
    def headings(style):
        return [paragraph.text for paragraph in report.paragraphs if paragraph.style.name == style]

    assert headings("Title") == ["Briefing 7"]
    assert headings("Heading 1") == [
        "Recommendation",
        "Route map",
        "Costs",
        "How much delay it bears",
        "What losing a port would do",
        "Studies",
        "Each ship's orders",
        "Assumptions",
        "Reproducing this plan",
    ]
    assert "A study of ours" in headings("Heading 2")
    assert "An old study" not in headings("Heading 2")
    assert report.sections[0].page_width.inches == pytest.approx(8.5)


def test_its_words_give_the_answer_the_risks_and_the_seed(report):
    plan, text = bohai_plan(), " ".join(paragraph.text for paragraph in report.paragraphs)

    for sentence in (summary.answer(plan), tipping.ports_sentence(plan), *outage.outage_sentences(plan)):
        assert sentence in text
    for phrase in ("seed 7", f"memd {VERSION}", "synthetic", "not navigation", "20% longer"):
        assert phrase in text


def test_its_tables_hold_the_plans_costs_and_orders(report):
    plan, tables = bohai_plan(), [rows_of(table) for table in report.tables]
    costs = {row[0]: float(row[2].replace(",", "")) for row in tables[0][1:]}
    orders = [table[1:] for table in tables if table[0][0] == "Stop"]

    assert costs == pytest.approx({summary.COST_LABELS[part]: cost for part, cost in plan.costs}, abs=0.5)
    assert [[(row[1], int(row[3]), float(row[4]), float(row[5])) for row in ship] for ship in orders] == [
        [(stop.point, stop.level, stop.units, round(stop.arrival_h, 1)) for stop in route.stops]
        for route in plan.routes
    ]


def test_the_map_and_the_chart_are_fit_to_print(report):
    assert len(report.inline_shapes) == 2
    for shape in report.inline_shapes:
        part = report.part.related_parts[shape._inline.graphic.graphicData.pic.blipFill.blip.embed]
        assert Image.open(io.BytesIO(part.blob)).width / shape.width.inches == pytest.approx(300, abs=1)


def test_names_stay_as_typed_and_nothing_is_called_synthetic_in_a_planners_own_case():
    document = document_of(awkward_plan())
    cells = {text for table in document.tables for row in rows_of(table) for text in row}

    assert {"秦皇岛港", "<b>x</b> & {{7*7}}", "=1+1", "a b c"} <= cells
    assert "synthetic" not in document.element.xml.lower()


def test_a_proof_is_reported_only_where_there_is_one():
    plan = bohai_plan()
    proved = plan.changed(lower_bound=plan.costs.lower / 1.02485, ports_proved=True)

    assert "not proved" in words_of(plan)
    assert "not proved" not in words_of(proved)
    assert "at most 2.49% above" in words_of(proved)


def test_a_stopped_search_and_a_stopped_study_say_so():
    plan = bohai_plan().changed(search=bohai_plan().search.changed(stopped=True))
    words = words_of(plan, [replace(risks.staircase(StudyOptions(plan.scenario)), complete=False)])

    assert "best plan found so far" in words
    assert "results are partial" in words


def test_a_plan_with_no_routes_has_no_orders():
    words = words_of(idle_plan())

    assert "Nothing to deliver" in words
    assert "orders" not in words
