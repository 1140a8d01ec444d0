"""A plan's own GeoJSON, read back."""

from dashboard.api.exporting import file_bytes
from dashboard.page.views.data.upload import Upload
from geodata.tables.sources.waters_file import waters_in
from tests.dashboard.reports.exports.plans import waters_plan
from tests.geodata.tables.readings import places


def test_it_gives_the_reserves_the_points_and_the_waters_but_no_route(read):
    scenario, content = waters_plan().scenario, file_bytes(waters_plan(), "geojson")
    for kind in ("reserves", "points"):
        assert places(read(content, kind)) == [(each.id, each.lon, each.lat) for each in getattr(scenario, kind)]
    upload = Upload("plan.geojson", content)
    preview = upload.preview(scenario)
    assert upload.kinds == ("reserves", "points") and preview.result
    assert not any(each.unread_columns or each.findings.questions for each in preview.readings.values())
    closed, channels, _ = waters_in(content, "plan.geojson")
    assert [each.name for each in closed] == ["冰区"]
    assert {each.name for each in channels} == {name for route in waters_plan().routes for name in route.channels}
