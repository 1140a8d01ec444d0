import json
import os
import re

import pytest

from dashboard.cli.main import build_app
from tests.support import FIXTURES

BOHAI = ("bohai", "--set", "distance.mode=great_circle")
QUICK = ("--workers", 1, "--effort", 0.02)


def english_in(text):
    """Two English words in a row, where flags, keys and names stand alone."""
    return re.findall(r"(?<![\w.-])(?!memd)[A-Za-z]{2,} [a-z]{2,}(?![\w.=-])", text)


@pytest.mark.parametrize("command", ["", *build_app([]).commands])
def test_help_is_all_chinese(memd, command):
    out = memd("--lang", "zh", *command.split(), "--help").out
    assert "用法：memd" in out
    assert english_in(out) + re.findall(r"Options|Arguments|Commands|required|default:|\{[a-z]+\}|<[a-z ]+>", out) == []
    assert "Usage: memd" in memd(*command.split(), "--help").out


@pytest.mark.parametrize(
    "arguments",
    [
        "solv",
        "solve",
        "export plan.json",
        "solve a b",
        "solve a --sed 1",
        "solve a --zzzzzzzzzz",
        "solve a --seed",
        "solve a --json=1",
        "solve a --seed x",
        "solve a --seed -1",
        "solve a --effort x",
        "solve a --algorithm magic",
        "stress a --time-ratio 2",
        "solve missing.json",
        "solve bohai --set fleet.speed=3",
    ],
)
def test_usage_errors_are_chinese(memd, arguments):
    code, out, err = memd("--lang", "zh", *arguments.split())
    assert (code, out, english_in(err)) == (2, "", [])
    assert "错误" in err


def test_results_are_chinese_and_json_is_not(memd, tmp_path, monkeypatch):
    plan = tmp_path / "plan.json"
    english = json.loads(memd("solve", *BOHAI, *QUICK, "--json").out)
    monkeypatch.setenv("MEMD_LANG", "zh")
    solved = memd("solve", *BOHAI, *QUICK, "-o", plan)
    assert "秦皇岛" in solved.out
    chinese = json.loads(plan.read_bytes())
    assert {**chinese, "search": None} == {**english, "search": None}
    broken = ("check", *BOHAI, plan, "--set", "uncertainty.time_ratio=1")
    assert memd(*broken, "--json").out == memd("--lang", "en", *broken, "--json").out
    for outcome in (
        solved,
        memd(*broken),
        memd("solve", *BOHAI, "--set", "policy.window_scale=0.1"),
        memd("distances", *BOHAI),
        memd("stress", plan, "--time-ratio", 0.5, "--samples", 200),
        memd("sweep", *BOHAI, "--vary", "policy.reserve_count=9", *QUICK),
        memd("import", "--points", FIXTURES / "faults/one-outlier.csv", "--name", "湾", "-o", tmp_path / "case.json"),
    ):
        assert english_in(outcome.out + outcome.err) == []


def test_the_flag_may_follow_the_command_and_wins_over_the_variable(memd, monkeypatch):
    monkeypatch.setenv("MEMD_LANG", "fr")
    assert "MEMD_LANG" in memd("solve", "missing.json").err
    assert "无法读取" in memd("solve", "missing.json", "--lang=zh").err
    assert memd("--lang", "de", "solve", "bohai").code == 2


@pytest.mark.parametrize(("flag", "passed_on"), [((), ""), (("--lang", "zh"), "zh")])
def test_the_page_is_given_the_language_only_if_one_was_chosen(memd, monkeypatch, flag, passed_on):
    monkeypatch.setenv("MEMD_LANG", "")
    monkeypatch.setattr("dashboard.cli.dashboard_command._announce_once_serving", lambda: None)
    monkeypatch.setattr("streamlit.web.cli.main", lambda *_, **__: print(os.environ["MEMD_LANG"], end=""))
    assert memd(*flag, "dashboard")[:2] == (0, passed_on)
