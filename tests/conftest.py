import os
import tempfile
from functools import partial
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support import Outcome

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def private_folders():
    """Keep tests, and the processes that they start, out of the user's own folders."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["MEMD_DATA_DIR"] = str(Path(folder, "data"))
        os.environ["MEMD_CACHE_DIR"] = str(Path(folder, "cache"))
        yield


@pytest.fixture
def no_exact_method(monkeypatch):
    """Even the smallest cases are searched, if they are solved in this process."""
    from memd_core.search.tuning import Tuning

    for module in ("memd_core.solver", "memd_core.studies.sweeps.runs"):
        monkeypatch.setattr(f"{module}.Tuning", partial(Tuning, exact_up_to=0))


@pytest.fixture
def memd(capsys):
    """Run the command line in this process: memd("solve", "bohai") gives its exit code and output."""
    from dashboard.cli.main import main

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as exit_info:
            main([str(argument) for argument in arguments])
        return Outcome(exit_info.value.code or 0, *capsys.readouterr())

    return run
