"""Try an installed mse-workshop as a user would, by its command and over HTTP.

Takes an empty folder to work in. It imports nothing from the package, and stays small, since
`.ci/floors` runs it where nothing has been compiled yet.
"""

import csv
import io
import json
import os
import re
import struct
import subprocess
import sys
import threading
import urllib.request
import zipfile
from pathlib import Path
from typing import Any

COMMAND = Path(sys.executable).with_name("mse-workshop")
PATIENCE = 300  # seconds

STUDY = """
format = 1
id = "tiny"
title = "Tiny"
story = "Two quotas for a stock without noise."
trajectories = ["catch"]
simulation = { first_year = 2027, years = 3, replicates = 8, seed = 1 }
rules.constant.grid.tac = [10, 20]
preferences.objectives.yield = {}

[model]
kind = "surplus-production"

[model.parameters]
r = 0.4
k = 1000
start_biomass = 800
process_sd = 0
start_tac = 10
catchability = 0.001
cpue_sd = 0
recent_cpue = [0.8]

[indicators.yield]
label = "Catch"
help = "The average catch in a year."
unit = "t"
better = "more"
series = "catch"
"""


def r_workspace() -> bytes:
    """What R's save() writes for a data frame and a package's namespace."""

    def ints(*values: int) -> bytes:
        return struct.pack(f">{len(values)}i", *values)

    def text(value: str) -> bytes:
        return ints(0x40009, len(value)) + value.encode()

    def texts(*values: str) -> bytes:
        return ints(16, len(values)) + b"".join(map(text, values))

    def named(members: dict[str, bytes]) -> bytes:
        pairs = [ints(0x402, 1) + text(name) + value for name, value in members.items()]
        return b"".join(pairs) + ints(254)

    columns = texts("low", "high") + ints(14, 2) + struct.pack(">2d", 1.5, 2.5)
    about = {"names": texts("rule", "catch"), "class": texts("data.frame")}
    frame = ints(0x313, 2) + columns + named(about | {"row.names": ints(13, 2, 1, 2)})
    namespace = ints(249, 0, 2) + text("stats") + text("4.4.0")
    return b"RDX2\nX\n" + ints(2, 0x40400, 0x20300) + named({"runs": frame, "home": namespace})


def command(*arguments: str) -> str:
    return subprocess.check_output([COMMAND, *arguments], encoding="utf-8", timeout=PATIENCE)


class Browser:
    """Keeps cookies and the properties of a page's components, and calls Dash's callbacks."""

    def __init__(self, address: str) -> None:
        self.address = address
        self.components: dict[str, dict[str, Any]] = {}
        no_proxy = urllib.request.ProxyHandler({})
        self.opener = urllib.request.build_opener(no_proxy, urllib.request.HTTPCookieProcessor())

    def fetch(self, path: str, body: object = None) -> bytes:
        data = None if body is None else json.dumps(body).encode()
        headers = {"Content-Type": "application/json"} if data else {}
        request = urllib.request.Request(self.address + path, data, headers)
        with self.opener.open(request, timeout=PATIENCE) as reply:
            return reply.read()

    def show(self, content: bytes) -> None:
        def note(node: dict[str, Any]) -> dict[str, Any]:
            if isinstance(node.get("props"), dict) and "id" in node["props"]:
                self.components[str(node["props"]["id"])] = node["props"]
            return node

        json.loads(content, object_hook=note)

    def change(self, name: str, **properties: object) -> str:
        """Set a component's properties, and return the reply of the callback that follows them."""
        self.components[name].update(properties)
        callback = next(
            each
            for each in json.loads(self.fetch("/_dash-dependencies"))
            if not each["clientside_function"] and any(one["id"] == name for one in each["inputs"])
        )
        targets = [each.rsplit(".", 1) for each in callback["output"].strip(".").split("...")]
        outputs = [{"id": target, "property": key} for target, key in targets]
        body = {
            "output": callback["output"],
            "outputs": outputs if callback["output"].startswith("..") else outputs[0],
            "changedPropIds": [f"{name}.{key}" for key in properties],
        }
        for part in ("inputs", "state"):
            body[part] = [
                each | {"value": self.components[each["id"]].get(each["property"])}
                for each in callback[part]
            ]
        reply = self.fetch("/_dash-update-component", body)
        self.show(reply)
        return json.dumps(json.loads(reply))


def try_dashboard(banner: str, results: str) -> None:
    """The room is on imported results, since a study would wait for the first one to compile."""
    entrance = re.search(r"(http://127\.0\.0\.1:\d+)(/\S*secret=\w+)", banner)
    assert entrance, f"The dashboard did not start: {banner}"
    browser = Browser(entrance[1])
    assert b"react-entry-point" in browser.fetch("/")
    browser.show(browser.fetch("/_dash-layout"))
    assert "From R" in browser.change("_pages_location", pathname="/", search="")
    print("The home page is served.")

    browser.fetch(entrance[2])
    browser.change("_pages_location", pathname="/room", search=f"?study={results}")
    reply = browser.change("plan-open", n_clicks=1)
    room = re.search(r"/room/(\w+)", reply)
    assert room, reply
    print("A room opens on the R file.")

    with zipfile.ZipFile(io.BytesIO(browser.fetch(f"/export/{room[1]}/data.xlsx"))) as book:
        assert b">high<" in book.read("xl/sharedStrings.xml")
        assert any(b"<v>2.5</v>" in book.read(name) for name in book.namelist())
    print("The room is exported as xlsx.")


def main(folder: Path) -> None:
    os.chdir(folder)
    os.environ["MSE_WORKSHOP_HOME"] = str(folder / "home")

    Path("runs.RData").write_bytes(r_workspace())
    results = command("add", "runs.RData", "--maximise", "catch", "--title", "From R").strip()
    print("An R file is read.")

    Path("tiny.toml").write_text(STUDY, encoding="utf-8")
    rows = csv.DictReader(command("run", "tiny.toml").splitlines())
    assert [float(row["yield"]) for row in rows] == [10, 20]
    print("A study is simulated.")

    serve = [COMMAND, "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, encoding="utf-8") as server:
        watchdog = threading.Timer(PATIENCE, server.kill)
        watchdog.start()
        try:
            banner = next((line for line in server.stdout if "secret=" in line), "")
            try_dashboard(banner, results)
        finally:
            watchdog.cancel()
            server.kill()


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
