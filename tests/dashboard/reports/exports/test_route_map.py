import io
import re
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.text import Text
from PIL import Image
from pypdf import PdfReader

from dashboard.reports import palette, summary
from dashboard.reports.exports.drawing.canvas import Paper
from dashboard.reports.exports.drawing.output import picture_bytes
from dashboard.reports.exports.formats import export
from dashboard.reports.exports.options import Options
from dashboard.reports.exports.routemap.files import map_bytes
from dashboard.reports.exports.routemap.main_map import main_map
from dashboard.reports.exports.routemap.selection import selection_of
from dashboard.reports.exports.routemap.symbols import Symbology
from tests.dashboard.reports.exports.plans import awkward_plan, bohai_plan, fiji_plan, greedy_plan, idle_plan, own_case
from tests.support import case


def pdf_pages(plan, **options):
    return PdfReader(io.BytesIO(export(plan, "pdf", Options(**options)))).pages


def words_on(page):
    return " ".join(page.extract_text().split())


def test_the_png_is_a4_at_300_dpi_and_shows_land_ports_and_routes():
    picture = Image.open(io.BytesIO(export(bohai_plan(), "png")))
    colours = {"#{:02x}{:02x}{:02x}".format(*colour[:3]): count for count, colour in picture.getcolors(2**24)}

    assert picture.size == pytest.approx((3508, 2480), abs=1)
    assert picture.info["dpi"] == pytest.approx((300, 300), abs=0.1)
    for colour in (palette.CHOSEN_PORT, palette.POINT, *palette.reserve_colours(bohai_plan()).values()):
        assert colours[colour] > 1000
    # After the white paper, the commonest colours are sea and land, which must differ in greyscale too.
    greys = [
        Image.new("RGB", (1, 1), colour).convert("L").getpixel((0, 0))
        for colour in sorted(colours, key=colours.get)[-3:]
    ]
    assert sorted(greys)[1] - min(greys) > 20


def test_the_pdf_reads_back_with_the_plans_figures_and_all_its_furniture():
    plan = bohai_plan()
    (page,) = pdf_pages(plan, title="Spring exercise", page="letter", portrait=True)
    words = words_on(page)

    assert (page.mediabox.width, page.mediabox.height) == (612, 792)
    assert {site.name for site in plan.scenario.sites} <= set(page.extract_text(extraction_mode="layout").split())
    for cost in (plan.costs.upper, plan.costs.lower):
        assert summary.money(cost, "CNY") in words
    for phrase in ("Spring exercise", f"{len(plan.routes)} ships", "nautical miles", "120°E", "39°N", "δ 20%", "GSHHG"):
        assert phrase in words


def test_one_ship_and_one_reserve_name_only_their_own_points():
    plan = fiji_plan()
    words = words_on(pdf_pages(plan, ship=1)[0])
    called_at = {stop.point for stop in plan.routes[0].stops}

    assert {point.id for point in plan.scenario.points if point.name in words} == called_at
    assert summary.hours(plan.routes[0].stops[0].arrival_h) in words
    from_weifang = [route for route in bohai_plan().routes if route.reserve == "5"]
    words = words_on(pdf_pages(bohai_plan(), reserve="weifang")[0])
    assert f"{sum(route.load for route in from_weifang):g} units" in words


def test_the_sheets_show_every_ship_once():
    pages = pdf_pages(bohai_plan(), each_ship=True)

    ships = [int(ship) for page in pages for ship in re.findall(r"Ship (\d+) ·", words_on(page))]

    assert len(pages) == 2
    assert ships == list(range(1, len(bohai_plan().routes) + 1))


@pytest.mark.filterwarnings("error::UserWarning")  # matplotlib warns of each character that it has no glyph for.
def test_awkward_names_are_drawn_as_typed_and_need_no_font_from_the_reader():
    words = words_on(pdf_pages(awkward_plan())[0])
    svg = export(awkward_plan(), "svg")
    drawing = ElementTree.fromstring(svg)

    for name in ("秦皇岛港", "$x$", "<b>x</b>", "=1+1"):
        assert name in words
    assert drawing.find(".//{*}text") is None
    assert any("NotoSansCJK" in outline.get("id", "") for outline in drawing.findall(".//{*}path"))
    assert len(svg) < 1_000_000


def own_plan(port, *points):
    return greedy_plan(own_case([("Port", *port)], [(f"Wreck {n}", *at) for n, at in enumerate(points)]), ("R1",))


LAYOUTS = {
    "two ports": bohai_plan,
    "six ports": lambda: greedy_plan(case("bohai", {"sea_state.current_kn": 1}), tuple("123456")),
    "across 180": fiji_plan,
    "awkward names": awkward_plan,
    "no routes": idle_plan,
    "no sites": lambda: greedy_plan(own_case([], []), ()),
    "all in one place": lambda: own_plan((1.33, 51.11), (1.33, 51.11), (1.33, 51.11)),
    "round the pole": lambda: own_plan((15.6, 78.2), (0, 90), (-150, 80), (120, 82)),
    "round the world": lambda: own_plan((18.4, -33.9), (-60, 30), (-150, -20), (150, -45)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_no_lettering_collides_or_leaves_the_page(layout):
    plan, lettering = LAYOUTS[layout](), []

    def pages():
        for figure in main_map(selection_of(plan, Options()), Paper(842, 595), plan.scenario.name):
            texts = [text for text in figure.findobj(Text) if text.get_text() and not text.get_path_effects()]
            # Less the space that a font keeps above and below its letters.
            lettering.extend((text.get_text(), text.get_window_extent().padded(0, -1.5)) for text in texts)
            assert all(figure.bbox.contains(*corner) for _, box in lettering for corner in box.corners())
            yield figure

    picture_bytes(pages(), "png", "", dpi=20)

    assert [(a, b) for (a, one), (b, other) in combinations(lettering, 2) if one.overlaps(other)] == []
    assert len(lettering) > len(plan.scenario.sites)


def test_a_sea_route_is_cut_into_legs_at_its_calls_even_on_the_line():
    points = [("East", 180, -18.5), ("West", -180, -18.5), ("Quay", 178.42, -18.14), ("Lakeba", -178.9, -18.3)]
    scenario = own_case(
        [("Suva", 178.42, -18.14)], points, distance={"mode": "sea"}, fleet=case("bohai").fleet.changed(capacity=99)
    )
    selection = selection_of(greedy_plan(scenario, ("R1",)), Options())

    legs = selection.legs_of(selection.routes[0])

    assert [leg[-1][1] for leg in legs if len(set(leg)) > 2] == [-18.5, -18.3, -18.14]


def test_reserves_differ_by_more_than_colour():
    plan = LAYOUTS["six ports"]()
    styles = Symbology(selection_of(plan, Options()), 250_000).ports.values()

    assert len({style.outward.dashes for style in styles}) == len({style.point.shape for style in styles}) == 6


def test_two_tabs_at_once_get_the_same_picture_whatever_the_users_matplotlib_settings():
    def draw(plan):
        return map_bytes(plan, "png", Options(), dpi=40)

    plans = [fiji_plan(), awkward_plan()]
    alone = [draw(plan) for plan in plans]
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight"}), ThreadPoolExecutor(2) as tabs:
        assert list(tabs.map(draw, plans)) == alone
        assert matplotlib.rcParams["text.usetex"]
