import os
import re
import subprocess
import sys
from pathlib import Path

from openpyxl import load_workbook

from dashboard import api

ROOT = Path(__file__).parents[3]
MANUAL = (ROOT / "docs/python.md").read_text(encoding="utf-8")
FINDINGS = """
assert plan.open_reserves == costs.open_reserves[0] != costs.open_reserves[1]
assert list(risks.failed > 0) == [True, False]
assert routes.crs == accidents.crs and len(routes) == len(plan.routes)
assert abs(routes.length.sum() / 1852 / routes.distance_nm.sum() - 1) < 0.01
assert (sized.status, sized.on_time, sized.tested["incidents"]) == ("found", 1, 1)
assert sized.reserves.investment.sum() == sized.investment and len(replayed.each) == 3
assert len(missed) == round(3 * (1 - replayed.on_time)) > 0
"""


def test_the_worked_examples_run_silently_as_a_script_with_no_main_guard(tmp_path):
    example = "".join(re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL))
    (tmp_path / "example.py").write_text(example + FINDINGS, encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(ROOT)}

    run = subprocess.run([sys.executable, "example.py"], cwd=tmp_path, env=environment, capture_output=True, text=True)

    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")
    assert not any(name.isascii() for name in load_workbook(tmp_path / "briefing.xlsx").sheetnames)


def test_every_public_name_exists_and_is_in_the_manual():
    for name in api.__all__:
        assert getattr(api, name)
        assert re.search(rf"`{name}\b", MANUAL), name


def test_the_solve_command_loads_no_library_that_only_others_need():
    script = "import sys, dashboard.cli.main, dashboard.cli.solve_command; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True).stdout.split()
    assert "dashboard.api" in loaded
    assert not {"docx", "geopandas", "matplotlib", "pandas", "scipy.special", "streamlit"}.intersection(loaded)
