import pytest

from dashboard.views.data.upload import Upload
from tests.geodata.tables.readings import sample
from tests.support import case


@pytest.mark.parametrize(
    ("name", "kind"), [("ports.csv", "reserves"), ("table-a1.tsv", "reserves"), ("long.csv", "points")]
)
def test_the_kind_of_list_is_proposed(name, kind):
    assert Upload(name, sample(name)).kind == kind


def test_a_file_that_cannot_be_opened_gives_its_cause():
    preview = Upload("a.pdf", b"%PDF-1.7").preview(case("bohai"))
    assert preview.result is None and "it is a PDF" in preview.problems[0]


def test_an_answered_question_stays_to_be_answered_again():
    upload = Upload("a.csv", b"id,lat,lon\nA,120.2,38.5")
    assert upload.preview(case("bohai")).result is None
    upload.choose("axes", "swapped")
    assert upload.preview(case("bohai")).result.points[0].lat == 38.5 and "axes" in upload.questions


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
