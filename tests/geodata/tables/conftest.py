import pytest

from geodata.tables.choices import Choices
from geodata.tables.reading import read_table
from geodata.tables.sources.opening import open_sheets
from tests.support import case


@pytest.fixture(scope="session")
def read():
    """read(text or bytes, kind, **choices) gives the Reading, on the levels of the Bohai case."""
    base = case("bohai")

    def run(content, kind="points", **choices):
        content = content.encode() if isinstance(content, str) else content
        return read_table(open_sheets(content, "file", choices.get("encoding")), kind, base, Choices(**choices))

    return run
