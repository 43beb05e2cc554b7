"""The server that the tests talk to."""

import re
import signal
import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    """A real server, started in a folder that holds a library it must not open. It has to end quietly."""
    folder = tmp_path_factory.mktemp("served")
    (folder / "private.act").write_text("let G = 12345")
    command = [sys.executable, "-m", "actsym", "serve", "--port", "0", "--timeout", "60"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
            server.send_signal(signal.SIGINT)
            assert (server.communicate(timeout=30)[1], server.returncode) == ("", 130)
        finally:
            server.kill()
