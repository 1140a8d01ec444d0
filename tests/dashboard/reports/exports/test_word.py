import io
from dataclasses import replace

import docx
import pytest
from PIL import Image

from dashboard import api
from dashboard.api.exporting import file_bytes
from dashboard.api.previews import report_blocks
from dashboard.api.studies import delay_sentences
from dashboard.reports import summary
from dashboard.reports.exports.formats import charts_to_print
from dashboard.reports.exports.options import Options
from dashboard.reports.exports.report.blocks import Heading, Picture, Table
from dashboard.reports.exports.report.first_page import first_page
from dashboard.reports.exports.report.page_fill import share_of_page
from dashboard.studies.risks import plan_risks
from memd_core.language import in_language
from memd_core.version import VERSION
from tests.dashboard.reports.exports.plans import (
    awkward_plan,
    bohai_plan,
    fiji_plan,
    fleet_plan,
    greedy_plan,
    idle_plan,
    own_case,
    short_plan,
)
from tests.dashboard.reports.exports.reading import table_with, words_of


def document_of(plan, options=None, studies=()):
    return docx.Document(io.BytesIO(file_bytes(plan, "docx", options, studies)))


@pytest.fixture(scope="module")
def staircase():
    return api.study(bohai_plan(), "tipping")


@pytest.fixture(scope="module")
def report(staircase):
    study = replace(staircase, key="custom", title="A study of ours")
    stale = replace(study, key="delay", title="An old study", scenario=fiji_plan().scenario)
    earlier = replace(stale, key="count", scenario=study.scenario, today=fiji_plan())
    return document_of(bohai_plan(), Options(title="Briefing 7", page="letter"), [study, stale, earlier])


@pytest.fixture(scope="module")
def blocks():
    return report_blocks(bohai_plan())


def test_it_has_real_headings_on_the_page_asked_for(report):
    def headings(style):
        return [paragraph.text for paragraph in report.paragraphs if paragraph.style.name == style]

    assert headings("Title") == ["Briefing 7"]
    assert headings("Heading 1")[:4] == ["Costs", "Stock to hold", "Main risks", "The plan in detail"]
    assert [heading.partition(". ")[2] for heading in headings("Heading 1")[-3:]] == [
        "The ships' orders",
        "Data, assumptions and settings",
        "Reproducing this plan",
    ]
    assert "A study of ours" in headings("Heading 2")
    assert "An old study" not in headings("Heading 2")
    assert report.sections[0].page_width.inches == pytest.approx(8.5)


def test_its_pictures_are_fit_to_print(report):
    assert len(report.inline_shapes) >= 2
    for shape in report.inline_shapes:
        part = report.part.related_parts[shape._inline.graphic.graphicData.pic.blipFill.blip.embed]
        assert Image.open(io.BytesIO(part.blob)).width / shape.width.inches == pytest.approx(300, abs=1)


def test_the_first_page_has_the_decision_map_costs_stock_and_risks(blocks):
    plan = bohai_plan()
    first = blocks[: next(at for at, block in enumerate(blocks) if isinstance(block, Heading) and block.new_page)]
    words = words_of(first)
    slowest = max(row.slowest_h for row in summary.delivery_rows(plan))

    assert sum(isinstance(block, Picture) for block in first) == 1
    for phrase in (*summary.answer_parts(plan), summary.money(plan.costs.total, "CNY"), delay_sentences(plan)[1]):
        assert phrase in words
    for phrase in (f"{slowest:.1f} h in the worst case", "takes 20% longer", "synthetic", "Loss of a port."):
        assert phrase in words
    assert "slower" not in words_of(blocks)
    assert "memd solve" not in words
    # Two deliveries may surge by a tenth, so each reserve's worst case is a little above its nominal stock.
    totals = [row[-1].strip(")").split(" (") for row in table_with(first, "In all").rows]
    assert float(totals[-1][1]) == 621
    assert all(0 < float(worst) - float(nominal) <= 4 for worst, nominal in totals)


@pytest.mark.parametrize("language", ["en", "zh"])
def test_with_many_reserves_the_first_page_still_fits_and_the_next_gives_all_their_stock(language):
    ports = [(f"Port of call {at}", at / 2, 54.0) for at in range(14)]
    scenario = own_case(ports, [(f"Wreck {at}", at / 2, 54.1) for at in range(14)])
    plan = greedy_plan(scenario, [reserve.id for reserve in scenario.reserves])

    with in_language(language):
        first = first_page(plan, plan_risks(plan), "Title", "a4")
        assert share_of_page(first.blocks, "a4") <= 1 + 1e-9
        tables = [block for block in report_blocks(plan) if isinstance(block, Table)]

    assert not first.has_all_stock
    assert any([row[0] for row in table.rows[:-1]] == [name for name, *_ in ports] for table in tables)


def test_the_annexes_hold_the_costs_the_worst_case_orders_and_the_seed(blocks):
    plan = bohai_plan()
    costs = {row[0]: float(row[2].replace(",", "")) for row in table_with(blocks, "What it covers").rows}
    orders = [row for row in table_with(blocks, "Calls at").rows if len(row) > 1]

    assert costs == pytest.approx({summary.COST_LABELS[part]: cost for part, cost in plan.costs}, abs=0.5)
    assert [row[0] for row in orders if row[0]] == [str(ship) for ship in range(1, len(plan.routes) + 1)]
    assert sum(float(units) for row in orders for units in row[4].split() if units.isdigit()) == 621
    assert orders[0][5].startswith(f"{1.2 * plan.routes[0].stops[0].arrival_h:.1f}")
    assert f"seed 7, in memd {VERSION}" in words_of(blocks)
    assert not {"Class", "Leaves (h)"} & set(table_with(blocks, "Calls at").headers)


def test_classes_are_in_the_stock_the_orders_and_the_settings():
    blocks = report_blocks(fleet_plan())
    orders = [row[:3] for row in table_with(blocks, "Calls at").rows if len(row) > 1 and row[0]]
    stationed = [" ".join(row[1].split()) for row in table_with(blocks, "Level 1").rows]

    assert orders == [("1", "快艇", "0.25"), ("Flight 2", "直升机", "0"), ("3", "Standard ship", "1.5")]
    assert stationed[:2] == ["快艇 × 1 and 直升机 × 1", "Standard ship × 1"]
    assert [row[2] for row in table_with(blocks, "Number owned").rows] == ["25", "35", "120"]
    assert "Left idle: 快艇 × 2." in words_of(blocks)
    assert "hour 0" not in words_of(blocks)


def test_what_is_left_out_and_what_is_estimated_are_on_the_first_page_and_in_an_annex():
    plan = short_plan()
    first, blocks = words_of(first_page(plan, plan_risks(plan), "", "a4").blocks), report_blocks(plan)

    assert "Left out: 1 of 3 points" in first
    assert "include an estimate" in first
    assert {row[0] for row in table_with(blocks, "Reason").rows} == {"Far wreck"}
    assert {row[2] for row in table_with(blocks, "Calls at").rows[1:]} == {"Sheen [001]", "Sheen [002]"}


def test_inherited_figures_are_called_assumptions_and_the_paper_is_cited_only_for_its_own():
    def words_with(*assumed):
        plan = fiji_plan()
        return words_of(report_blocks(plan.changed(scenario=plan.scenario.changed(assumed=assumed))))

    own = words_with({"key": "fleet.cost_per_nm", "value": 1, "source": "Bohai Sea"})
    published = words_with({"key": "fleet.speed_kn", "value": 25, "source": "Bohai Sea"})

    assert "Assumed, not given: costs (from Bohai Sea)." in own
    assert "paper" not in own
    assert "Speed: 25 kn Assumed" in published
    assert "doi:" in published


def test_names_stay_as_typed_and_nothing_is_called_synthetic_in_a_planners_own_case():
    document = document_of(awkward_plan())
    cells = {cell.text for table in document.tables for row in table.rows for cell in row.cells}

    assert {"秦皇岛港", "<b>x</b> & {{7*7}}", "=1+1", "a b c"} <= cells
    assert "synthetic" not in document.element.xml.lower()


def test_a_proof_is_reported_only_where_there_is_one():
    plan = fiji_plan()
    proved = words_of(report_blocks(plan.changed(lower_bound=plan.costs.lower / 1.02485, ports_proved=True)))

    assert "not proved" in words_of(report_blocks(plan))
    assert "not proved" not in proved
    assert "at most 2.49% above" in proved


def test_a_stopped_search_and_a_stopped_study_say_so(staircase):
    plan = bohai_plan().changed(search=bohai_plan().search.changed(stopped=True))
    words = words_of(report_blocks(plan, None, [replace(staircase, complete=False)]))

    assert "best plan found so far" in words
    assert "results are partial" in words


def test_a_study_brings_one_chart_unless_all_are_asked_for(staircase):
    study = replace(staircase, charts=staircase.charts[:1] * 3)

    assert [len(charts_to_print([study], every)[0].charts) for every in (False, True)] == [1, 3]


def test_a_plan_with_no_routes_has_no_orders():
    words = words_of(report_blocks(idle_plan()))

    assert "Nothing to deliver" in words
    assert "orders" not in words
