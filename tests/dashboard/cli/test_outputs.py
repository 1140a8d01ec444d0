"""What every command promises of the files that it writes."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dashboard import api
from tests.support import case

QUICKLY = "--effort 0.01 --workers 1"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links, permissions and limits")


@pytest.fixture(scope="module")
def plan():
    return api.solve(case("small/nominal"), effort=0.01, workers=1)


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch, plan):
    monkeypatch.chdir(tmp_path)
    api.save(plan.scenario, "case.json")
    api.save(plan, "plan.json")
    shutil.copy("plan.json", "plan.geojson")
    Path("points.csv").write_text("name,lat,lon,units\nA,38.5,120.2,3\n")
    ring = [[118, 37], [122, 37], [122, 40], [118, 40], [118, 37]]
    Path("area.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))


@posix_only
@pytest.mark.parametrize("link", [None, os.symlink, os.link])
@pytest.mark.parametrize(
    ("command", "source"),
    [
        ("solve case.json -o", "case.json"),
        ("solve case.json --start plan.json -o", "case.json"),
        ("solve plan.json -o", "plan.json"),
        ("import --points points.csv -o", "points.csv"),
        ("import --points points.csv --base case.json -o", "case.json"),
        ("import --points points.csv --within area.geojson -o", "area.geojson"),
        ("import --points points.csv --within points:area.geojson --bad-rows", "area.geojson"),
        ("coverage case.json --area area.geojson -o", "area.geojson"),
        ("export plan.geojson -o", "plan.geojson"),
    ],
)
def test_an_output_never_replaces_an_input(memd, command, source, link):
    before, output = Path(source).read_bytes(), Path("..", Path.cwd().name, source)
    if link:
        link(source, output := f"other-{source}")
    code, _, err = memd(*command.split(), output)
    assert code == 2 and f"would replace the input {source}" in err
    assert Path(source).read_bytes() == before


def test_a_start_is_replaced_by_a_plan_but_never_by_no_plan(memd):
    command = f"solve case.json --start plan.json -o ./plan.json {QUICKLY} --set".split()
    assert memd(*command, "name=Again")[0] == 0
    code, _, err = memd(*command, "fleet.ready_h=1000")
    assert code == 3 and "left as it was" in err
    kept = api.read_plan("plan.json")
    assert kept.found and kept.scenario.name == "Again"


@posix_only
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_permissions(plan, mode):
    Path("case.json").chmod(mode)
    api.save(plan, "case.json")
    assert api.read_plan("case.json") == plan and Path("case.json").stat().st_mode & 0o777 == mode


_UNDER_A_WRITE_LIMIT = """
import contextlib, resource, sys
from dashboard.cli.main import main
resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))
for command in sys.argv[1:]:
    with contextlib.suppress(SystemExit):
        main(command.split())
"""


@posix_only
def test_a_write_limit_is_a_plain_error_and_leaves_no_file():
    before = set(Path().iterdir())
    commands = [f"export plan.json -o out.{ending}" for ending in ("xlsx", "geojson", "html")]
    commands.append("coverage plan.json -o out.xlsx")
    ran = subprocess.run([sys.executable, "-Bc", _UNDER_A_WRITE_LIMIT, *commands], capture_output=True, text=True)
    assert ran.stderr.count("cannot be written: File too large.") == len(commands) and "Traceback" not in ran.stderr
    assert set(Path().iterdir()) == before
