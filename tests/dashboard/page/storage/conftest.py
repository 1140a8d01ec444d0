import pytest


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A data folder of the test's own, one level down so that an escape from it would show."""
    monkeypatch.setenv("MEMD_DATA_DIR", str(tmp_path / "data"))
    return tmp_path / "data"
