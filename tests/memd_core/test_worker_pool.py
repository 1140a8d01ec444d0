import os
import signal
import subprocess
import sys
from importlib import import_module

import pytest

from memd_core import worker_pool
from memd_core.errors import WorkersLostError
from memd_core.worker_pool import WorkerPool


class NeedsMissingModule:
    def __reduce__(self):
        return import_module, ("a_missing_module",)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not tell how a worker ended.")
@pytest.mark.parametrize(
    ("function", "task", "cause"),
    [
        (os._exit, 7, "exited with code 7"),
        (signal.raise_signal, 9, "memory"),
        (signal.raise_signal, signal.SIGTERM, "signal SIGTERM"),
        (str, NeedsMissingModule(), "No module named 'a_missing_module'"),
    ],
)
def test_a_task_that_always_kills_its_worker_is_given_up_with_the_cause(monkeypatch, function, task, cause):
    monkeypatch.setattr(worker_pool, "_MOST_ATTEMPTS", 2)
    with pytest.raises(WorkersLostError, match=cause) as error:
        list(WorkerPool().run(function, [task], workers=1))
    assert ("memory" in str(error.value).lower()) == (cause == "memory")


def test_no_process_of_a_pool_imports_from_the_current_folder(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "from memd_core.worker_pool import WorkerPool; print(list(WorkerPool().run(abs, [-3], workers=1)))"
    )
    (folder := tmp_path / "work").mkdir()
    (folder / "random.py").write_text("open('was-run', 'w').close()")
    run = subprocess.run([sys.executable, script], cwd=folder, capture_output=True, text=True)
    assert not (folder / "was-run").exists()
    assert run.stdout.strip() == "[(0, 3)]", run.stderr
