import pytest

from dashboard.page.views.data.upload import Upload
from geodata.tables.area import FilterArea
from geodata.tables.exporting import tables_workbook
from memd_core.language import in_language
from tests.geodata.tables.readings import fault, mixed_fleet, sample, workbook
from tests.support import case


@pytest.mark.parametrize(
    ("name", "kind"), [("ports.csv", "reserves"), ("table-a1.tsv", "reserves"), ("long.csv", "points")]
)
def test_the_kind_of_list_is_proposed(name, kind):
    assert Upload(name, sample(name)).kinds == (kind,)


def test_a_file_that_cannot_be_opened_gives_its_cause():
    preview = Upload("a.pdf", b"%PDF-1.7").preview(case("bohai"))
    assert preview.result is None and "it is a PDF" in preview.problems[0]


def test_an_answered_question_stays_to_be_answered_again():
    upload = Upload("a.csv", b"id,lat,lon\nA,120.2,38.5")
    assert upload.preview(case("bohai")).result is None
    upload.main.choose("axes", "swapped")
    assert upload.preview(case("bohai")).result.points[0].lat == 38.5 and "axes" in upload.main.questions


def test_added_rows_may_not_reuse_an_id():
    upload = Upload("a.csv", b"id,lat,lon\n40,38.5,120\n41,38.6,120")
    upload.adding = True
    preview = upload.preview(case("bohai"))
    assert [row.line for row in preview.bad_rows] == [2]
    assert preview.result.points[:40] == case("bohai").points and preview.result.points[40].id == "41"


def test_a_point_inland_is_a_bad_row_that_can_be_skipped():
    preview = Upload("a.csv", b"id,lat,lon\nA,38.5,120\nB,39.9,116.4").preview(case("bohai", {"distance.mode": "sea"}))
    assert [(line, "inland" in cause) for line, cause in preview.bad_rows] == [(3, True)]
    assert [point.id for point in preview.result.points] == ["A"]


GULF_PORT, GULF_POINTS = b"name,lat,lon,build_cost\nPort,29.32,-94.78,5", b"id,lat,lon\nA,29,-94.5\nB,10,-94.9"


def applied(upload, base):
    return upload.preview(base).result.changed(name=upload.name(base)), upload.as_last(base)


def test_new_waters_take_two_imports_with_one_area_and_one_name():
    ports = Upload("texas_ports.csv", GULF_PORT)
    ports.narrowing.on = True
    for side, degrees in enumerate((-98, 18, -81, 31)):
        ports.narrowing.set_bound(side, degrees)
    halfway, last = applied(ports, case("bohai"))
    assert (halfway.name, len(halfway.reserves), halfway.points) == ("Texas ports", 1, ())
    scenario, _ = applied(Upload("Texas spills.csv", GULF_POINTS, last), halfway)
    assert (scenario.name, [site.id for site in scenario.sites]) == ("Texas", ["Port", "A"])
    assert {each.source for each in scenario.assumed} == {"Bohai Sea", ""}


def test_the_last_area_is_used_with_a_notice_unless_the_file_has_no_row_in_it():
    ports = Upload("ports.csv", GULF_PORT)
    ports.narrowing.on = True
    ports.narrowing.choose_area(lambda: FilterArea.of_box(-98, 18, -81, 31))
    gulf, last = applied(ports, case("bohai"))
    assert "area of the last import" in Upload("spills.csv", GULF_POINTS, last).preview(gulf).notices[0]
    elsewhere = Upload("irish.csv", b"id,lat,lon\nA,53.5,-5", last)
    assert [point.id for point in elsewhere.preview(gulf).result.points] == ["A"] and not elsewhere.narrowing.on


@pytest.mark.parametrize(
    ("name", "count", "bad_lines"),
    [
        ("two-sheets.xlsx", "5 reserves, 6 points", [8, 9]),
        ("two-tables.xlsx", "2 reserves, 2 points", []),
        ("ports-among-points.xlsx", "2 reserves, 2 points", [7]),
    ],
)
def test_all_the_lists_of_a_file_make_a_new_case_in_one_step(name, count, bad_lines):
    upload, base = Upload(name, fault(name)), case("bohai", {"name": "Winter plan"})
    preview = upload.preview(base)
    assert (preview.count, [row.line for row in preview.bad_rows]) == (count, bad_lines)
    assert all(site.lon < 0 for site in preview.result.sites) and upload.name(base) != "Winter plan"
    upload.set_kinds(("reserves",))
    assert upload.preview(base).count == count.split(",")[0]


@pytest.mark.parametrize("code", ["en", "zh"])
def test_our_own_workbook_comes_back_whole_with_no_question(code):
    with in_language(code):
        upload = Upload("tables.xlsx", tables_workbook(mixed_fleet()))
        result = upload.preview(case("bohai")).result
    assert (result.sites, result.classes) == (mixed_fleet().sites, mixed_fleet().classes)
    assert not any(each.questions for each in upload.lists)


def test_two_sheets_of_one_kind_are_a_question():
    rows = [["id", "lat", "lon"], ["A", 38.5, 120]]
    upload = Upload("a.xlsx", workbook({"2021": rows, "2022": rows}))
    assert upload.preview(case("bohai")).count == "1 point" and "sheet" in upload.main.questions


def test_the_other_list_is_removed_only_if_it_is_far_off_and_the_user_agrees():
    assert len(Upload("ports.csv", b"name,lat,lon,build_cost\nP,39,118,5").preview(case("bohai")).result.points) == 40
    upload = Upload("ports.csv", GULF_PORT)
    upload.dropping_other_waters = False
    preview = upload.preview(case("bohai"))
    assert preview.other_waters and len(preview.result.points) == 40


def test_a_name_and_figures_of_the_users_own_are_kept_as_theirs():
    upload = Upload("more.csv", b"id,lat,lon\nA,38.5,120")
    assert upload.name(case("bohai", {"name": "Winter plan"})) == "Winter plan"
    scenario, _ = applied(upload, case("bohai", {"fleet.speed_kn": 18}))
    keys = {each.key for each in scenario.assumed}
    assert scenario.name == "More" and "fleet.capacity" in keys and "fleet.speed_kn" not in keys


def test_bounds_that_make_no_box_leave_the_last_area_and_say_why():
    narrowing = Upload("a.csv", GULF_POINTS).narrowing
    for side, degrees in [(0, 170), (1, -20), (2, -170), (3, -10), (1, 5)]:
        narrowing.set_bound(side, degrees)
    assert narrowing.area.box == (170, -20, -170, -10) and "must be less than north" in narrowing.area_problem
