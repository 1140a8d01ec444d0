"""Moving a case to another coast on the page: what stays of it, and the bundled ports."""

import pytest

from dashboard import api
from dashboard.page.edits import with_ports
from dashboard.page.views.data.upload import Upload
from geodata.ports import ports_in
from geodata.tables.area import FilterArea
from memd_core.assumptions import assumptions_of
from memd_core.errors import InputError

RECORD = "id,date,lat,lon\na,2020-02-13,28.5,-94.5\nb,2021-03-01,28.6,-94.4\n"


def test_the_page_keeps_far_sites_if_the_user_says_so():
    upload = Upload("record.csv", RECORD.encode())
    bohai = api.load_scenario("bohai")
    assert not upload.preview(bohai).result.sites
    upload.dropping_other_waters = False
    assert upload.preview(bohai).result.sites == bohai.sites


def test_the_ports_in_a_view_are_added_once_and_within_the_limit():
    bohai = api.load_scenario("bohai")
    ports = ports_in(FilterArea.of_view(-98 + 360, 26, -93 + 360, 30.5), ["large"])
    added = with_ports(bohai, ports)
    assert "Galveston" in [each.name for each in added.reserves[6:]]
    assert [each.key for each in assumptions_of(added)] == ["reserves.build_cost"]
    with pytest.raises(InputError, match="no further ports"):
        with_ports(added, [port for port in ports if port.name == "Galveston"])
    with pytest.raises(InputError, match="Zoom in"):
        with_ports(bohai, ports_in(None))
