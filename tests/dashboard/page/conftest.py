from functools import partial

import pytest

from dashboard import api


@pytest.fixture(autouse=True)
def in_one_process(monkeypatch):
    """These tests are about the page's state, so they spare themselves the worker pool."""
    monkeypatch.setattr(api, "solve", partial(api.solve, workers=1))
