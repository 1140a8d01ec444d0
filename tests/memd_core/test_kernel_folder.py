from memd_core.kernel_folder import is_first_start


def test_it_is_a_first_start_until_some_kernel_is_kept(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    (tmp_path / "kernels_0123").mkdir()
    assert is_first_start()
    (tmp_path / "kernels_0123" / "colony.run_colony-66.py311.nbi").touch()
    assert not is_first_start()
