import json

from dashboard.cli.terminal import print_json
from tests.support import case


def test_json_is_printed_in_ascii_and_reads_back_the_same(capsys):
    name = "渤海 \\é 🚢"
    for data in ({"name": name}, case("small/nominal").changed(name=name)):
        print_json(data)
        printed = capsys.readouterr().out
        assert printed.isascii() and json.loads(printed)["name"] == name
