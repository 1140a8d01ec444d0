"""Short views of a Reading, and files built in memory."""

import io
import zipfile

from openpyxl import Workbook

from tests.support import FIXTURES, case


def sample(name):
    return (FIXTURES / "inputs" / name).read_bytes()


def fault(name):
    return (FIXTURES / "faults" / name).read_bytes()


def mixed_fleet():
    """The Bohai with three classes, and reserves that keep some of them, none of them and any."""
    costs = {"dispatch_cost": 500, "cost_per_nm": 2.5}
    classes = [
        {"id": "fast", "name": "Fast boat", "capacity": 10, "speed_kn": 35, "count": 0, **costs},
        {"id": "heli", "capacity": 8, "speed_kn": 130, "ready_h": 0.5, "range_nm": 400, "flies": True, **costs},
    ]
    bohai = case(
        "bohai", {"fleet.name": "Cutter", "fleet.count": 12, "fleet.ready_h": 0.25, "reserves.4.status": "open"}
    )
    own = [{"ships": {"standard": 2, "fast": 1}, "ready_h": 1.5}, {"ships": {"heli": 1}}, {"ships": {}}]
    reserves = [port.changed(**fields) for port, fields in zip(bohai.reserves, own, strict=False)]
    return bohai.changed(ship_classes=classes, reserves=[*reserves, *bohai.reserves[3:]])


def sites(reading):
    """The sites of a reading that found nothing wrong."""
    assert (reading.refusal, reading.bad_rows) == (None, [])
    return list(reading.sites)


def places(reading):
    return [(site.id, round(site.lon, 6), round(site.lat, 6)) for site in sites(reading)]


def demands(point):
    return [(demand.level, demand.units, demand.expected_h, demand.latest_h) for demand in point.demands]


def notices(reading):
    return "\n".join(reading.findings.all_notices())


def workbook(sheets, change=lambda book: None):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def with_part(content, name, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    return zipped({**members, name: change(members[name])})
