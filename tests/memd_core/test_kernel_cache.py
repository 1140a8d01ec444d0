import runpy
import sys
import tempfile
from types import SimpleNamespace

import numba
import platformdirs
import pytest

from memd_core.kernel_cache import compiled_once, is_cached


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    """Makes one small kernel anew at each call, as each start of the program does."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(platformdirs, "user_cache_dir", lambda *_, **__: str(tmp_path / "user"))
    monkeypatch.setenv("MEMD_CACHE_DIR", str(tmp_path / "moved"))
    (tmp_path / "other.py").write_text("")
    (source := tmp_path / "source.py").write_text("def double(x):\n    return 2 * x\n")
    return lambda: compiled_once(runpy.run_path(source, run_name=__name__)["double"], [source, tmp_path / "other.py"])


def folders_with_kernels(tmp_path):
    return {path.relative_to(tmp_path).parts[0] for path in tmp_path.rglob("*.nbi")}


def test_a_kernel_is_kept_in_the_users_cache_folder_until_any_of_its_sources_changes(kernel, tmp_path):
    assert not is_cached(kernel())
    assert kernel()(2) == 4
    assert folders_with_kernels(tmp_path) == {"user"} and is_cached(kernel())
    assert numba.config.CACHE_DIR == ""
    (tmp_path / "other.py").write_text("changed = True")
    assert not is_cached(kernel())


@pytest.mark.parametrize("changed", ["FACTOR", "OFFSET"])
def test_a_constant_that_a_kernel_or_its_callee_imports_is_part_of_the_digest(kernel, changed, tmp_path, monkeypatch):
    limits = SimpleNamespace(FACTOR=2, OFFSET=0)
    monkeypatch.setitem(sys.modules, "made_up_limits", limits)
    (tmp_path / "inner.py").write_text("from made_up_limits import OFFSET\ndef shift(x):\n    return x + OFFSET\n")
    (tmp_path / "source.py").write_text(
        "import numba, runpy\nfrom made_up_limits import FACTOR\n"
        f"shift = numba.njit(runpy.run_path({str(tmp_path / 'inner.py')!r}, run_name=__name__)['shift'])\n"
        "def double(x):\n    return shift(FACTOR * x)\n"
    )
    assert kernel()(1) == 2
    limits.NOT_IMPORTED = 1
    assert is_cached(kernel())
    setattr(limits, changed, getattr(limits, changed) + 1)
    assert kernel()(1) == 3


@pytest.mark.parametrize("share", [0, 0.5])
@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_truncated_cache_file_is_rebuilt(kernel, pattern, share, tmp_path):
    kernel()(2)
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(file.read_bytes()[: int(share * file.stat().st_size)])
    assert kernel()(2) == 4
    loaded = kernel()
    assert loaded(2) == 4 and loaded.stats.cache_hits


def test_numbas_own_setting_comes_first(kernel, tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "chosen"))
    kernel()(2)
    assert folders_with_kernels(tmp_path) == {"chosen"}


def test_the_moved_cache_folder_stands_in_for_one_that_cannot_be_written(kernel, tmp_path):
    (tmp_path / "user").write_text("A file where the folder should be.")
    kernel()(2)
    assert folders_with_kernels(tmp_path) == {"moved"}


def test_a_kernel_still_runs_where_nothing_can_be_written(kernel, tmp_path, monkeypatch):
    def refuse(**_):
        raise PermissionError

    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    assert not is_cached(kernel())
    assert kernel()(2) == 4
    assert folders_with_kernels(tmp_path) == set()
