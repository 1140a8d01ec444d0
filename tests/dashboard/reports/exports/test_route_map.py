import io
import re
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from dashboard.api.exporting import file_bytes
from dashboard.reports import palette, summary
from dashboard.reports.exports.drawing.canvas import Box, Canvas, Paper
from dashboard.reports.exports.drawing.output import picture_bytes
from dashboard.reports.exports.options import Options
from dashboard.reports.exports.routemap.files import map_bytes
from dashboard.reports.exports.routemap.routes import strokes_of
from dashboard.reports.exports.routemap.selection import selection_of
from dashboard.reports.exports.routemap.symbols import APPROACH, Symbology
from dashboard.reports.exports.routemap.viewport import Viewport
from geodata.travel import travel_for
from memd_core.model.assembly import plan_of
from memd_core.model.instance import IndexedRoute, Instance, Solution
from memd_core.plan import SearchRecord
from memd_core.settings import with_settings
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
from tests.dashboard.reports.exports.reading import map_lettering, map_texts
from tests.support import case


def pdf_pages(plan, **options):
    return PdfReader(io.BytesIO(file_bytes(plan, "pdf", Options(**options)))).pages


def words_on(page):
    return " ".join(page.extract_text().split())


def test_the_png_is_a4_at_300_dpi_and_shows_land_ports_and_routes():
    picture = Image.open(io.BytesIO(file_bytes(bohai_plan(), "png")))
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
    stock = summary.worst_units([stop.units for route in from_weifang for stop in route.stops], bohai_plan().scenario)
    assert summary.units(stock) in words


def test_the_sheets_show_every_ship_once():
    pages = pdf_pages(bohai_plan(), each_ship=True)

    ships = [int(ship) for page in pages for ship in re.findall(r"Ship (\d+) ·", words_on(page))]

    assert len(pages) == 2
    assert ships == list(range(1, len(bohai_plan().routes) + 1))


@pytest.mark.filterwarnings("error::UserWarning")  # matplotlib warns of each character that it has no glyph for.
def test_awkward_names_are_drawn_as_typed_and_need_no_font_from_the_reader():
    words = words_on(pdf_pages(awkward_plan())[0])
    svg = file_bytes(awkward_plan(), "svg")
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
    "classes": fleet_plan,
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
    plan = LAYOUTS[layout]()

    lettering = map_lettering(plan)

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


def strokes_on_map(plan):
    selection = selection_of(plan, Options())
    view = Viewport(selection.positions(), Box(0, 0, 600, 400), (20, 20))
    return strokes_of(view, selection, Symbology(selection, 240_000), [])


def test_it_marks_what_is_left_out_and_names_seas_and_repeated_sites():
    texts = map_texts(short_plan())

    assert {"Far wreck", "Left out", "Estimated approach", "Gulf of Mexico", "Sheen [001]", "Sheen [002]"} <= set(texts)
    assert any("Left out: 1 of 3 points" in text for text in texts)


def test_an_approach_is_drawn_and_shows_as_dots_in_a_png():
    def page():
        canvas = Canvas(Paper(72, 10))
        canvas.lines([[(5, 5), (67, 5)]], APPROACH)
        yield canvas.figure

    picture = np.array(Image.open(io.BytesIO(picture_bytes(page(), "png", ""))).convert("L"))
    inked = (picture.min(axis=0) < 128).astype(int)

    assert [len(stroke.lines) for stroke in strokes_on_map(short_plan()) if stroke.pen == APPROACH] == [1]
    assert (np.diff(inked) == 1).sum() > 20


def test_each_route_shows_its_class_and_a_flight_has_an_aircraft():
    outward = [stroke for stroke in strokes_on_map(fleet_plan()) if stroke.badges]
    (flight,) = [stroke for stroke in outward if stroke.flown]

    assert sorted(letter for stroke in outward for _, letter in stroke.badges) == ["A", "B", "C"]
    assert len({stroke.pen.colour for stroke in outward}) == 3
    assert (flight.badges[0][1], len(flight.arrowheads)) == ("C", 1)
    assert {"Flight out", "直升机", "Leaves"} <= set(map_texts(fleet_plan(), Options(ship=2)))
    assert not any(stroke.badges or stroke.flown for stroke in strokes_on_map(fiji_plan()))


def test_a_thousand_points_leave_the_map_legible():
    spots = np.random.default_rng(1).uniform((-92, 25), (-88, 28), (1000, 2)).round(3).tolist()
    scenario = with_settings(
        own_case([("Quay", -90, 29)], [(f"Wreck {at}", *spot) for at, spot in enumerate(spots)]),
        {"policy.priority": "none"},
    )
    instance = Instance(scenario, travel_for(scenario))
    routes = tuple(IndexedRoute(0, (at, at + 1, at + 2)) for at in range(0, len(instance.deliveries), 3))
    plan = plan_of(instance, Solution(frozenset({0}), routes), SearchRecord())

    lettering = map_lettering(plan)

    assert sum(text.startswith("Wreck") for text, _ in lettering) == 1  # The tightest.
    assert [(a, b) for (a, one), (b, other) in combinations(lettering, 2) if one.overlaps(other)] == []
    assert not Symbology(selection_of(plan, Options()), 240_000).detailed


def test_a_long_list_of_ports_does_not_shrink_the_plan_to_a_corner():
    ports = [(f"Port {at}", at, 40.0) for at in range(25)]
    plan = greedy_plan(own_case(ports, [("Wreck", 0.5, 40.2)]), ("R1",))

    assert max(lon for lon, _ in selection_of(plan, Options()).positions()) == 0.5
    assert any("24 ports that are not chosen lie outside" in text for text in map_texts(plan))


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
