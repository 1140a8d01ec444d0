import pytest

from dashboard.page.state import PageState
from tests.support import case


@pytest.fixture
def state(monkeypatch, tmp_path):
    """A tab on the Bohai case, with its own data folder, that takes edits but solves nothing."""
    monkeypatch.setenv("MEMD_DATA_DIR", str(tmp_path))
    monkeypatch.setattr(PageState, "solve", lambda *_, **__: None)
    return PageState(case("bohai"))
