from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geodata.coordinates import format_degrees, format_position, parse_degrees, read_degrees, split_position
from memd_core.errors import InputError
from tests.support import FIXTURES

SAMPLES = [line.split("\t") for line in (FIXTURES / "inputs/coordinates.tsv").read_text("utf-8").splitlines()[1:]]
# Each takes a sign, degrees, minutes, seconds with a tenth, and the same as decimal minutes and decimal degrees.
SPELLINGS = [
    "{sign}{dd:.7f}",
    "{dd:.7f}°{h}",
    "{h}{dd:.7f}",
    "{sign}{d}°{m}′{s:.1f}″",
    "{d}°{m:02}'{s:04.1f}\"{h}",
    "{d}º {m}’ {s:.1f}'' {h}",
    "{h} {d}° {dm:.5f}'",
    "{d:0{w}}-{dm:08.5f}{h}",
    "{d}-{m:02}-{s:04.1f}{h}",
    "{sign}{d}:{m}:{s:.1f}",
    "{d} {m} {s:.1f} {h}",
    "{d}d{m}m{s:.1f}s {h}",
    "{d} deg {m} min {s:.1f} sec {word}",
    "{d:0{w}}{m:02}{s:04.1f}{h}",
    "{d:0{w}}{dm:08.5f}{h}",
    "{chinese}{d}度{m}分{s:.1f}秒",
]
POSITIONS = st.tuples(st.integers(-180 * 36_000, 180 * 36_000), st.integers(-90 * 36_000, 90 * 36_000))


def spell(tenths, axis, spelling):
    side = 2 * (axis == "lon") + (tenths < 0)
    degrees, rest = divmod(abs(tenths), 36_000)
    return spelling.format(
        sign="-" * (tenths < 0),
        h="NSEW"[side],
        word=("north", "south", "east", "west")[side],
        chinese=("北纬", "南纬", "东经", "西经")[side],
        dd=abs(tenths) / 36_000,
        d=degrees,
        dm=rest / 600,
        m=rest // 600,
        s=rest % 600 / 10,
        w=2 if axis == "lat" else 3,
    )


@pytest.mark.parametrize(("axis", "text", "reading"), SAMPLES)
def test_each_sample_spelling(axis, text, reading):
    if not reading.startswith("error"):
        assert parse_degrees(text, axis) == pytest.approx(float(reading), abs=1e-6)
        return
    with pytest.raises(InputError) as error:
        parse_degrees(text, axis)
    assert all(word in str(error.value) for word in reading.split()[1:])


@settings(max_examples=400)
@given(POSITIONS, st.sampled_from(SPELLINGS), st.sampled_from([" ", ", ", "; ", " / ", "\n"]), st.booleans())
def test_any_position_in_any_spelling_reads_back(position, spelling, separator, decimal_comma):
    lon, lat = (spell(tenths, axis, spelling) for tenths, axis in zip(position, ("lon", "lat"), strict=True))
    if decimal_comma:
        lon, lat = lon.replace(".", ","), lat.replace(".", ",")
    halves = split_position(lat + separator + lon)
    for lon_text, lat_text in ((lon, lat), (halves.lon, halves.lat)):
        found = parse_degrees(lon_text, "lon"), parse_degrees(lat_text, "lat")
        assert found == pytest.approx([tenths / 36_000 for tenths in position], abs=1e-6)


@given(st.floats(-180, 180), st.floats(-90, 90))
def test_our_own_spellings_read_back(lon, lat):
    assert parse_degrees(repr(lon), "lon") == lon
    assert parse_degrees(split_position(format_position(lon, lat)).lat, "lat") == pytest.approx(lat, abs=1e-5)


@settings(max_examples=400)
@given(st.text() | st.text("0123456789°′″'\".,-+: NSEWedms度"))
def test_arbitrary_text_gives_a_legal_value_or_a_cause(text):
    with suppress(InputError):
        split_position(text)
    for axis, limit in (("lat", 90), ("lon", 180)):
        with suppress(InputError):
            assert abs(parse_degrees(text, axis)) <= limit


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("38.5,120.25", False),
        ("(38,5; 120,25)", False),
        ("+38.5+120.25/", False),
        ("38°30′ 120°15′00″", False),
        ("120°15′E 38°30′N", True),
        ("3830N12015E", True),
        ("N38°30′E120°15′", True),
        ("38-30N/120-15E", True),
        ("东经120度15分，北纬38度30分", True),
        ("Lon: 120.25 Lat: 38.5", True),
        ("POINT (120.25 38.5)", True),
        ("大连港东南（概位：38°30′.0N/120°15′.0E）", True),
        ("In position 38-30N 120-15E, near the anchorage", True),
    ],
)
def test_both_degrees_in_one_cell(text, marked):
    halves = split_position(text)
    assert (parse_degrees(halves.lat, "lat"), parse_degrees(halves.lon, "lon"), halves.marked) == (38.5, 120.25, marked)


@pytest.mark.parametrize("text", ["38,5", "38.5", "38°30′N", "38N 39N", "2021-03", "anchorage"])
def test_half_a_position_is_not_a_position(text):
    with pytest.raises(InputError, match="not a latitude and a longitude"):
        split_position(text)


@pytest.mark.parametrize("text", ["118°31′860″", "118°09′217", "181.66", "118.31.20", "1205E"])
def test_a_doubtful_spelling_says_how_it_was_read(text):
    value, note = read_degrees(text, "lon")
    assert text in note and format_degrees(value, "lon") in note


@pytest.mark.parametrize(
    ("text", "cause"),
    [("38760.00", "decimal point"), ("38°10′75″", "seconds"), ("38.5°10′", "fraction"), ("nan", "not a coordinate")],
)
def test_refusals_give_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_degrees(text, "lat")
