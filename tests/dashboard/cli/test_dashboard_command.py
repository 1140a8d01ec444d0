import http.client
import os
import subprocess
import sys
from contextlib import closing

import psutil
import pytest

from dashboard.cli.dashboard_command import announce
from tests.browser.driver import free_port

# As on a desktop, where Streamlit advertises, but with no browser to open.
ON_A_DESKTOP = (
    "from streamlit import cli_util; cli_util.open_browser = lambda url: print(f'Opened {url}\\n', end='');"
    "from dashboard.cli.main import main; main()"
)
HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


def answers(port, name):
    with closing(http.client.HTTPConnection("localhost", port, timeout=30)) as connection:
        headers = HANDSHAKE | {"Host": f"{name}:{port}", "Origin": f"http://{name}:{port}"}
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status == 101


@pytest.mark.parametrize(
    ("options", "answered"),
    [([], {"localhost", "127.0.0.1", "[::1]"}), (["--server.allowedHosts", "desk.example"], {"desk.example"})],
)
def test_the_page_answers_local_names_unless_told_and_starts_with_its_address_alone(tmp_path, options, answered):
    port = free_port()
    arguments = ["dashboard", "--server.port", str(port), "--server.headless", "false", *options]
    environment = os.environ | {"PYTHONUNBUFFERED": "1", "HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    with psutil.Popen(
        [sys.executable, "-c", ON_A_DESKTOP, *arguments],
        cwd=tmp_path,
        env=environment,
        stdout=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            assert sorted(server.stdout.readline() for _ in range(2)) == [
                f"Opened http://localhost:{port}\n",
                f"The dashboard is at http://localhost:{port} (press Ctrl+C to stop it).\n",
            ]
            listening = {each.laddr.ip for each in server.net_connections() if each.status == psutil.CONN_LISTEN}
            assert listening and listening <= {"127.0.0.1", "::1"}
            names = ("localhost", "127.0.0.1", "[::1]", "desk.example")
            assert {name for name in names if answers(port, name)} == answered
        finally:
            server.kill()


def test_whoever_listens_for_other_computers_is_told_to_name_them(capsys):
    for address, names, told in (
        ("0.0.0.0", ["localhost"], True),
        ("0.0.0.0", ["desk"], False),
        ("::1", ["::1"], False),
    ):
        announce(address, names)
        assert ("--server.allowedHosts" in capsys.readouterr().err) == told
