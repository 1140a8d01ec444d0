import json

from dashboard.cli.terminal import print_json
from memd_core.formats import save
from tests.support import case


def test_json_is_printed_in_ascii_and_reads_back_the_same(capsys):
    name = "渤海 \\é 🚢"
    for data in ({"name": name}, case("small/nominal").changed(name=name)):
        print_json(data)
        printed = capsys.readouterr().out
        assert printed.isascii() and json.loads(printed)["name"] == name


def test_control_characters_in_names_never_reach_the_terminal(memd, tmp_path):
    name = "A\x1b[2J\x07\x9b\u202e\r\x7fB"
    scenario = case("small/nominal")
    reserves = [reserve.changed(name=name + reserve.id) for reserve in scenario.reserves]
    save(scenario.changed(name=name, currency="\x1b[31m", reserves=reserves), path := tmp_path / "case.json")
    solve = ["solve", path, "--effort", 0.01, "--workers", 1]
    for arguments in (solve, [*solve, "--json"], ["distances", path], ["solve", tmp_path / name]):
        _, out, err = memd(*arguments)
        assert "[2J" in out + err and (out + err).replace("\n", "").isprintable(), arguments
