"""Headless Firefox, driven by its own protocol, Marionette. Playwright needs a special build."""

import json
import socket
import subprocess
from contextlib import contextmanager

from tests.web.page.browsing import PATIENCE, eventually

PREFERENCES = {
    "marionette.port": 0,  # any free one, which it writes to a file
    "network.dns.disabled": True,  # so that it reaches no other host
    "network.proxy.type": 0,
    "dom.ipc.processPrelaunch.enabled": False,
    "fission.autostart": False,
}


class Firefox:
    """An action waits for its element to exist."""

    def __init__(self, stream):
        self._stream = stream
        self._receive()  # its greeting
        self._send("NewSession", timeouts={"implicit": 1000 * PATIENCE})

    def go(self, address):
        self._send("Navigate", url=address)

    def click(self, selector):
        self._send("ElementClick", id=self._find(selector))

    def type(self, selector, keys):
        self._send("ElementSendKeys", id=self._find(selector), text=keys)

    def expect(self, expression, wanted):
        script = f"try {{ return {expression}; }} catch (error) {{ return String(error); }}"
        eventually(lambda: self._send("ExecuteScript", script=script, args=[])["value"], wanted)

    def _find(self, selector):
        (id_,) = self._send("FindElement", using="css selector", value=selector)["value"].values()
        return id_

    def _send(self, command, **parameters):
        body = json.dumps([0, 1, f"WebDriver:{command}", parameters]).encode()
        self._stream.write(b"%d:%s" % (len(body), body))
        self._stream.flush()
        _, _, error, result = self._receive()
        assert not error, error["message"]
        return result

    def _receive(self):
        length = b""
        while (byte := self._stream.read(1)).isdigit():
            length += byte
        return json.loads(self._stream.read(int(length)))


@contextmanager
def firefox(path, profile):
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    command = [path, "--headless", "--marionette", "--no-remote", "--profile", profile]
    port = profile / "MarionetteActivePort"
    with subprocess.Popen(command, env={"HOME": str(profile)}) as process:
        try:
            eventually(
                lambda: port.exists() and port.read_text().strip().isdigit(), True, patience=120
            )
            with socket.create_connection(("127.0.0.1", int(port.read_text())), 120) as connection:
                yield Firefox(connection.makefile("rwb"))
        finally:
            process.kill()
