"""Short views of a Reading, and files built in memory."""

import io
import zipfile

from openpyxl import Workbook

from tests.support import FIXTURES


def sample(name):
    return (FIXTURES / "inputs" / name).read_bytes()


def fault(name):
    return (FIXTURES / "faults" / name).read_bytes()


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
