"""A real server, when things go wrong around it."""

import contextlib
import os
import shutil
import signal
import socket
import sqlite3
import sys
import threading
from types import SimpleNamespace

import pytest

from mse_core.web.components.figure_panel import PLOTLY_ADDRESS
from mse_core.web.server import serving
from mse_core.workshop.service import RoomService
from tests.released.comparing import V1, read_json
from tests.rooms import Caller, Visit, answer
from tests.serving import ROOT, Server

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and rlimits")


def files_holding(folder, text):
    files = (each for each in folder.rglob("*") if each.is_file())
    return [each.name for each in files if text.encode() in each.read_bytes()]


@posix_only
def test_after_ctrl_c_the_one_file_is_a_whole_backup_and_a_new_secret_shuts_out_the_old(
    new_home, tmp_path, server
):
    home, rooms = new_home(), read_json(V1 / "rooms.json")
    shutil.copytree(V1 / "data", home / "data")
    with Server(home) as stopping:
        visit = Visit(stopping, rooms["open"])
        visit.phone(visit.get(visit.api)["sectors"][0], name="Last to join")
        visit.command("notes", "The last word.")
        before = {code: Visit(stopping, code).file() for code in (rooms["open"], rooms["finished"])}
        assert "Warning" not in stopping.banner
        stopping.process.send_signal(signal.SIGINT)
        stopping.process.wait(60)
        assert "Traceback" not in stopping.errors()
    shutil.copy(home / "data" / "rooms.sqlite", tmp_path)
    backup = RoomService(tmp_path / "rooms.sqlite")
    assert {code: backup.room(code).model_dump(mode="json") for code in before} == before

    old = Caller(server.port, {"Cookie": visit.chair.headers["Cookie"]})
    for name in ("console", "wall"):
        assert old.call("GET", f"{visit.api}/screens/{name}")[0] == 403
    assert old.call("POST", f"{visit.api}/commands", {"name": "close"})[0] == 403


def test_a_deleted_rooms_names_are_in_no_file(server, visit):
    visit.phone(name="Hinewai Parata", given=answer())
    visit.command("move", [1, "Guardians"])
    visit.command("notes", "Hinewai Parata spoke. " * 500)
    visit.command("notes", "")
    assert files_holding(server.home / "data", "Hinewai") == ["rooms.sqlite"]
    visit.command("delete")
    assert files_holding(server.home / "data", "Hinewai") == []


def test_a_deleted_room_of_version_1_leaves_no_names(tmp_path):
    folder = shutil.copytree(V1 / "data", tmp_path / "data")
    assert files_holding(folder, "Ana again")
    RoomService(folder / "rooms.sqlite").delete(read_json(V1 / "rooms.json")["finished"])
    assert files_holding(folder, "Ana again") == []


@posix_only
@pytest.mark.parametrize("sent", [b"", b"GET /api/ro", b"GET /join HTTP/1.1\r\nHost: a\r\n\r\n"])
def test_idle_phones_make_way_for_the_facilitator(server, visit, sent):
    assert visit.screen("console")
    with contextlib.ExitStack() as stack:
        for _ in range(60):
            stack.enter_context(socket.create_connection(("127.0.0.1", server.port))).sendall(sent)
        late = Caller(server.port)
        late.connection.timeout = 15  # before any idle connection would have timed out
        assert late.sign_in(server.secret).call("GET", f"{visit.api}/screens/console")[0] == 200
        assert visit.screen("console")


@posix_only
def test_more_polling_phones_than_connections_are_all_heard_with_the_facilitator(server, visit):
    statuses, everyone, done = [], threading.Barrier(71), threading.Event()

    def poll():
        phone = Caller(server.port)
        everyone.wait()
        for _ in range(3):
            statuses.append(phone.call("GET", f"{visit.api}/state?brief")[0])
        done.wait(60)

    phones = [threading.Thread(target=poll) for _ in range(70)]
    for each in phones:
        each.start()
    everyone.wait()
    try:
        assert Visit(server, visit.code).screen("console")
    finally:
        done.set()
        for each in phones:
            each.join()
    assert statuses == [200] * 210


@pytest.mark.parametrize(
    ("path", "length"),
    [("/api/rooms/ABCDEF/answer", 20_001), ("/_dash-update-component", 1_000_001)],
)
def test_a_guests_oversized_body_is_refused_before_any_of_it_is_sent(server, path, length):
    guest = Caller(server.port, {"Content-Length": str(length)})
    assert guest.call("POST", path)[0] == 413


def test_a_guests_body_of_no_stated_length_is_cut_off_at_the_limit(server, visit):
    guest = Caller(server.port, {"Transfer-Encoding": "chunked"})
    guest.connection.request("PUT", f"{visit.api}/answer", None, guest.headers)
    guest.connection.send(b"fffff\r\n" + b" " * 20_001)
    assert guest.connection.getresponse().status == 413


def test_the_facilitator_may_send_more_and_be_sent_it(visit):
    body = {"output": "nothing", "padding": " " * 2_000_000}
    assert visit.chair.call("POST", "/_dash-update-component", body)[0] == 400
    assert len(visit.get(PLOTLY_ADDRESS)) > 1_000_000


def test_the_console_says_so_for_as_long_as_saves_fail(server, visit):
    phone, warning = visit.phone(), "Answers are not being saved."
    seen = visit.get(f"{visit.api}/screens/console")["seen"]
    with contextlib.closing(sqlite3.connect(server.database)) as disk:
        disk.execute(
            "CREATE TRIGGER failing BEFORE INSERT ON answers BEGIN SELECT RAISE(FAIL, 'worn'); END"
        )
        try:
            assert visit.save(phone, answer()) == 507
            parts = visit.get(f"{visit.api}/screens/console?seen={seen}")["parts"]
            assert warning in parts["console-trouble"]
            assert phone.call("GET", f"{visit.api}/state?brief")[1]["answer"] is None
        finally:
            disk.execute("DROP TRIGGER failing")
    assert visit.save(phone, answer()) == 200
    assert warning not in visit.screen("console")


def test_a_data_folder_that_cannot_be_written_to_is_warned_of_at_the_start(new_home):
    folder = new_home() / "data"
    folder.mkdir(0o500)
    if os.access(folder, os.W_OK):  # for root, and on Windows
        folder.rmdir()
        folder.touch()
    with Server(folder.parent) as server:
        assert f"rooms and uploads cannot be saved in {folder}" in server.banner
        status, words = Caller(server.port).call("GET", "/api/rooms/ABCDEF/state")
        assert (status, words[:20]) == (507, b"Rooms cannot be kept")


@pytest.mark.parametrize(
    "body",
    [b"", b"{", b"\xff", b"[]", b"null", b"{}", b'{"output": []}', b"[" * 5000],
    ids=range(8),
)
def test_a_malformed_callback_is_a_bad_request(server, body):
    guest = Caller(server.port)
    guest.connection.request("POST", "/_dash-update-component", body, guest.headers)
    assert guest.connection.getresponse().status == 400


def test_sqlite_is_asked_for_the_flush_that_macos_needs(room_service):
    connection = room_service.database.connection
    asked = [connection.execute(f"PRAGMA {k}").fetchone()[0] for k in ("fullfsync", "synchronous")]
    assert asked == [1, 2]


def test_a_hotspot_and_wifi_come_before_a_virtual_machines_bridge(monkeypatch):
    adapters = {
        "bridge100": "192.168.64.1",
        "Ethernet": "192.168.1.5",
        "en0": "10.0.0.7",
        "Microsoft Wi-Fi Direct Virtual Adapter #2": "192.168.137.1",
        "lo": "127.0.0.1",
    }
    found = [SimpleNamespace(nice_name=k, ips=[SimpleNamespace(ip=v)]) for k, v in adapters.items()]
    monkeypatch.setattr(serving.ifaddr, "get_adapters", lambda: found)
    assert serving._network_addresses() == [
        "192.168.137.1",
        "10.0.0.7",
        "192.168.1.5",
        "192.168.64.1",
    ]


def test_the_phones_scripts_call_nothing_that_ios_14_is_known_to_lack():
    scripts = "".join(each.read_text("utf-8") for each in (ROOT / "assets" / "phone").glob("*.js"))
    newer = [
        "structuredClone(",
        ".at(",
        ".findLast(",
        "Object.hasOwn(",
        "randomUUID(",
        ".toSorted(",
    ]
    assert [each for each in newer if each in scripts] == []
