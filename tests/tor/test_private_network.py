import json
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from private_tor import COUNTRIES, private_tor
from programs import wait_for

from pathproof import PathproofError, tor_connect, tor_path
from pathproof.tor.control import Control, fields
from pathproof.tor.running import own_directory

SETTING = "__LeaveStreamsUnattached"


@pytest.fixture(scope="module")
def network():
    # The path of a socket must be short.
    with tempfile.TemporaryDirectory() as folder, private_tor(Path(folder)) as network:
        yield network


@pytest.fixture
def tor(network):
    """A controller of its own, which sees what Tor reports."""
    with Control(network.control, None) as tor:
        tor.ask("SETEVENTS STREAM")
        yield tor


@pytest.fixture
def site():
    class Page(BaseHTTPRequestHandler):
        def do_GET(self):
            server.visits += 1
            self.send_response(200)
            self.end_headers()
            self.wfile.write(b"hello")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Page) as server:
        server.visits = 0
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield server
        server.shutdown()


def fetch(network, site, user="anyone", host="127.0.0.1", seconds=90):
    """Through SOCKS 4a. None if Tor refuses."""
    with (
        socket.create_connection(("127.0.0.1", network.socks), seconds) as link,
        link.makefile("rb") as replies,
    ):
        link.sendall(
            b"\x04\x01" + site.server_port.to_bytes(2) + b"\0\0\0\x01" + f"{user}\0{host}\0".encode()
        )
        if replies.read(8)[1:2] != b"\x5a":
            return None
        link.sendall(b"GET / HTTP/1.0\r\n\r\n")
        return replies.read().rpartition(b"\n")[2]


def circuit_used(tor, site):
    """The id and the relays of the circuit that carried the next request, in Tor's own words."""
    while (words := fields(tor.event(30))[0])[2] != "SUCCEEDED" or words[
        4
    ] != f"127.0.0.1:{site.server_port}":
        pass
    circuits = {line.split()[0]: line.split()[2] for line in tor.info("circuit-status")[0].splitlines()}
    return words[3], [hop[1:41] for hop in circuits[words[3]].split(",")]


@contextmanager
def connected(network, **policy):
    events, stop = [], threading.Event()
    keywords = {"on_event": events.append, "stop": stop.is_set, **policy}
    thread = threading.Thread(target=tor_connect, args=[network.control], kwargs=keywords)
    thread.start()
    try:
        wait_for(lambda: any(event["event"] == "ready" for event in events))
        yield events
    finally:
        stop.set()
        thread.join()


def test_requests_take_our_circuits_and_never_a_barred_relay(network, tor, site):
    barred, used = network.relays[COUNTRIES.index("NL")], {}
    with connected(network, profile={"format": 1, "nodes_where": "country != 'nl'"}) as events:
        for user in [*map(str, range(12)), "0"]:
            assert fetch(network, site, user) == b"hello", events[-3:]
            id_, relays = circuit_used(tor, site)
            assert relays == next(
                event["circuit"] for event in events if event["event"] == "built" and event["id"] == id_
            )
            assert barred not in relays
            assert not set(network.relays[:2]) <= set(relays)
            assert used.setdefault(user, (id_, relays[0])) == (id_, relays[0])
    circuits, guards = map(set, zip(*used.values(), strict=True))
    assert (len(circuits), len(guards)) == (12, 1)
    assert guards <= set(own_directory(tor).guards)
    assert tor.setting(SETTING) == "0"
    assert "PURPOSE=CONTROLLER" not in tor.info("circuit-status")[0]


def test_without_an_obeying_circuit_the_stream_fails(network, site):
    with connected(network, nodes_where="country in ('DE', 'SE')") as events:
        assert fetch(network, site) is None
        assert fetch(network, site, host=f"{'a' * 56}.onion") is None
    assert site.visits == 0
    assert "obeys the policy" in next(event["message"] for event in events if event["event"] == "failed")


def test_a_reload_of_tor_does_not_end_the_policy(network, tor, site):
    with connected(network, nodes_where="false") as events:
        tor.ask("SIGNAL RELOAD")
        wait_for(lambda: any("were reset" in event["message"] for event in events))
        assert fetch(network, site) is None


def test_a_profile_that_breaks_later_fails_closed(network, site, write, monkeypatch):
    monkeypatch.setattr("pathproof.tor.connect._RETRY_SECONDS", 0.1)
    with connected(network, profile=write("p.toml", "format = 1")) as events:
        assert fetch(network, site) == b"hello"
        write("p.toml", "nonsense")
        wait_for(lambda: any("until this is mended" in event["message"] for event in events))
        assert fetch(network, site) is None


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_the_command_restores_tors_settings(network, tor, stop):
    command = [
        sys.executable,
        "-m",
        "pathproof",
        "tor",
        "connect",
        "--control",
        str(network.control),
        "--json",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        events = (json.loads(line)["event"] for line in process.stdout)
        assert "ready" in events
        assert tor.setting(SETTING) == "1"
        process.send_signal(stop)
        assert "stopped" in events
    assert (process.returncode, tor.setting(SETTING)) == (0, "0")


def test_after_a_fault_streams_wait(network, tor, site):
    def fail_once_ready(event):
        if event["event"] == "ready":
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError, match="Run tor connect again"):
        tor_connect(network.control, on_event=fail_once_ready)
    try:
        with pytest.raises(TimeoutError):
            fetch(network, site, seconds=2)
        assert site.visits == 0
        with connected(network):
            assert fetch(network, site) == b"hello"
    finally:
        tor.ask(f"SETCONF {SETTING}=0")


def test_a_lost_terminal_is_no_deliberate_stop(network, tor):
    command = [
        sys.executable,
        "-m",
        "pathproof",
        "tor",
        "connect",
        "--control",
        str(network.control),
        "--json",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert "ready" in (json.loads(line)["event"] for line in process.stdout)
        process.send_signal(signal.SIGHUP)
        errors = process.communicate(timeout=30)[1]
    setting = tor.setting(SETTING)
    tor.ask(f"SETCONF {SETTING}=0")
    assert (process.returncode, setting) == (2, "1")
    assert "New streams now wait" in errors


def test_tor_fetches_its_directory_and_the_guard_stays_across_consensuses(network, tor, site):
    tor.ask("SETCONF FetchDirInfoEarly=1 FetchDirInfoExtraEarly=1")
    fetches, spoilt, consensuses = set(), [], set()
    with Control(network.control, None) as watcher, connected(network) as events:
        watcher.ask("SETEVENTS STREAM")

        def has_seen_four():
            while event := watcher.event(0.2):
                (_, id_, status, *_), details = fields(event)
                if details.get("PURPOSE") == "DIR_FETCH":
                    fetches.add(id_)
                if id_ in fetches and status in ("DETACHED", "FAILED"):
                    spoilt.append(event)
            if (newest := own_directory(tor).valid_after) not in consensuses:
                consensuses.add(newest)
                assert fetch(network, site, str(len(consensuses))) == b"hello", events[-3:]
            return len(consensuses) == 4

        wait_for(has_seen_four, 400)
    tor.ask("RESETCONF FetchDirInfoEarly FetchDirInfoExtraEarly")
    assert (len(fetches) >= 3, spoilt) == (True, [])
    assert len({event["circuit"][0] for event in events if event["event"] == "built"}) == 1


def test_path_reads_a_running_tor_and_keeps_its_guard(network, tor):
    answer = tor_path(control=network.control, address="127.0.0.1", count=200, exit_where="country != 'SE'")
    assert {circuit[0] for circuit in answer.circuits} == {own_directory(tor).guards[0]}
    assert network.relays[COUNTRIES.index("SE")] not in {circuit[2] for circuit in answer.circuits}
    assert tor_path(control=network.control).reason == "for port 443, Tor's own rules leave no exit"


def test_both_kinds_of_descriptor_give_the_same_families(network, tor):
    with Control(network.micro_control, network.password_file) as micro:
        for directory in (own_directory(tor), own_directory(micro)):
            relays = {relay.fingerprint: relay for relay in directory.relays}
            assert f"${network.relays[1]}" in relays[network.relays[0]].family
            if network.family_id:
                assert relays[network.relays[5]].family_ids == (f"ed25519:{network.family_id}",)


def test_a_wrong_password_is_an_error(network, write):
    with pytest.raises(PathproofError, match="give --password-file"):
        tor_path(control=network.micro_control)
    with pytest.raises(PathproofError, match="Tor refused AUTHENTICATE"):
        tor_path(control=network.micro_control, password_file=write("password", "guess"))


def test_a_stream_that_was_left_waiting_is_served_by_the_next_run(network, tor, site):
    tor.ask(f"SETCONF {SETTING}=1")
    try:
        with ThreadPoolExecutor(1) as background:
            reply = background.submit(fetch, network, site)
            wait_for(lambda: f":{site.server_port}" in tor.info("stream-status")[0], 60)
            with connected(network) as events:
                assert reply.result() == b"hello"
        assert "still set" in events[-1]["message"]
    finally:
        tor.ask(f"SETCONF {SETTING}=0")
