"""The one placement that the page and the exports draw."""

from itertools import combinations

import pytest

from dashboard.reports import palette
from dashboard.reports.studies.chart import Axis, BarRow, Bars, Chart, Part
from dashboard.reports.studies.placement import place
from dashboard.reports.studies.placement.drawing import Fill
from memd_core.settings import with_settings
from tests.dashboard.reports.studies.test_studies import SERVE_MOST, options, studied
from tests.memd_core.studies.made_up import direct, timetable

WIDTH = 48


def measure(text):
    return 0.5 * len(text)


def box_of(label):
    width = measure(label.text)
    left = label.x - width * {"left": 0, "center": 0.5, "right": 1}[label.align]
    return left, label.y - 0.5, left + width, label.y + 0.5


def bar_lengths(chart, colour):
    fills = [shape for shape in place(chart, WIDTH, measure).shapes if isinstance(shape, Fill)]
    return [fill.area.right - fill.area.left for fill in fills if fill.colour == colour]


@pytest.mark.parametrize(
    "axes",
    [
        {"fleet.speed_kn": [step / 12 for step in range(1, 25)]},
        {"policy.build_budget": [0, 2e8, 9e8]},
        {"fleet.speed_kn": [0.4, 1], "fleet.dispatch_cost": [10_000 * step for step in range(12)]},
        None,
    ],
)
def test_no_label_meets_another_or_leaves_the_chart(axes):
    names = {"reserves.A.name": "Port of " + "the Long Name " * 8, "reserves.B.name": "营口" * 30}
    scenario = timetable([[2, 5], [4.5, 3]], [1e8, 1.5e8], names | SERVE_MOST)
    work = options(scenario, direct(scenario, 0))
    for chart in (studied("custom", work, axes=axes) if axes else studied("delay", work)).charts:
        drawing = place(chart, WIDTH, measure)
        boxes = {label: box_of(label) for label in drawing.labels}
        assert [
            label
            for label, box in boxes.items()
            if min(box) < -1e-9 or box[2] > WIDTH + 1e-9 or box[3] > drawing.height
        ] == []
        for (one, a), (other, b) in combinations(boxes.items(), 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], (one, other)


def test_bars_are_in_proportion_from_zero():
    rows = tuple(BarRow(("x",), (amount,), str(amount)) for amount in (-50, 100, 400))
    saving, small, large = bar_lengths(Chart("", "", (Bars(("",), Axis("Cost"), (Part("", "red"),), rows),)), "red")
    assert (small, large) == pytest.approx((2 * saving, 8 * saving))


def test_a_rise_of_a_tenth_of_a_per_cent_is_drawn_as_a_sliver():
    scenario = with_settings(timetable([[2]]), {"reserves.A.build_cost": 100_000})
    (chart,) = studied("custom", options(scenario), axes={"reserves.A.build_cost": [100_000, 100_100]}).charts
    (length,) = bar_lengths(chart, palette.UPPER)
    assert length < WIDTH / 25


def test_a_list_of_ports_takes_room_from_the_bars_before_it_is_cut():
    cells = ("Guarded: Yingkou, Qinhuangdao, Tianjin, Weifang", "32", "+495,000 (+213%)", "any, at worst")
    bars = Bars(("Plan", "Ships", "Extra cost", "Port lost"), Axis("Points"), (), (BarRow(cells, (), "0", bold=(0,)),))
    labels = place(Chart("", "", (bars,)), WIDTH, measure).labels
    assert " ".join(label.text for label in labels if label.bold) == cells[0]
