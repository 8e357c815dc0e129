"""What is hard to make a real Tor do: circuits and guards that fail."""

import itertools
import time
from types import SimpleNamespace

import pytest
from tor_documents import Relay, consensus

from pathproof.tor.attacher import Attacher
from pathproof.tor.chooser import Chooser
from pathproof.tor.consensus import parse
from pathproof.tor.exit_policy import Destination
from pathproof.tor.selector import Selector, Wishes

FLAGS = {"Running", "Valid", "Fast", "Guard", "Exit"}
RELAYS = [Relay(f"{number:040X}", [f"10.{number}.0.1"], FLAGS, 1, "accept 443") for number in range(30)]


class Bench:
    def __init__(self):
        self.commands, self.paths, self._ids = [], {}, itertools.count(1)
        self.chooser = Chooser(lambda _: None)
        self.apply(None)
        self.attacher = Attacher(self, self.chooser, Destination(443), lambda *_, **__: None)

    def apply(self, condition):
        directory = parse(consensus(RELAYS), "the consensus")
        directory.guards = [RELAYS[7].fingerprint]
        self.chooser.use(Selector(directory, Wishes(condition, None, None, None, None, (), (), False), []))

    def ask(self, command):
        self.commands.append(command)
        if not command.startswith("EXTENDCIRCUIT"):
            return ["OK"]
        self.paths[id_ := next(self._ids)] = command.split()[2].replace("$", "").split(",")
        return [f"EXTENDED {id_}"]

    def hear(self, *events):
        for event in events:
            self.attacher.handle(event)
            self.attacher.tend()

    def sent(self, verb):
        return [command for command in self.commands if command.startswith(verb)]


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=time.monotonic())
    for module in ("attacher", "streams"):
        monkeypatch.setattr(f"pathproof.tor.{module}.time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def test_a_stream_outlasts_some_seconds_of_failing_circuits(clock):
    bench = Bench()
    bench.hear("STREAM 1 NEW 0 a.example:443")
    for _ in range(100):
        clock.now += 0.05
        bench.hear(*(f"CIRC {id_} FAILED" for id_ in list(bench.paths)))
    clock.now += 5
    bench.hear("")
    bench.hear(*(f"CIRC {id_} BUILT" for id_ in list(bench.paths)))
    assert (len(bench.sent("ATTACHSTREAM")), bench.sent("CLOSESTREAM")) == (1, [])


def test_failing_circuits_walk_through_three_guards_at_most(monkeypatch):
    monkeypatch.setattr("pathproof.tor.streams._PAUSE_STEP_SECONDS", 0)
    bench = Bench()
    for stream in range(5):
        bench.hear(f"STREAM {stream} NEW 0 a.example:443 PURPOSE=USER")
        while len(bench.sent("CLOSESTREAM")) <= stream:
            bench.hear(*(f"CIRC {id_} FAILED" for id_ in list(bench.paths)))
    guards = [path[0] for path in bench.paths.values()]
    assert (guards[0], len(set(guards)), bench.sent("ATTACHSTREAM")) == (RELAYS[7].fingerprint, 3, [])


def test_only_tors_directory_streams_are_handed_back():
    bench = Bench()
    bench.hear('STREAM 1 NEW 0 a.example:443 PURPOSE=USER SOCKS_USERNAME="x PURPOSE=DIR_FETCH"')
    bench.hear(
        "STREAM 2 NEWRESOLVE 0 a.example:0 PURPOSE=DNS_REQUEST", "STREAM 3 NEW 0 b:80 PURPOSE=DIR_FETCH"
    )
    assert bench.sent("ATTACHSTREAM") == ["ATTACHSTREAM 3 0"]


def test_a_detached_stream_tries_other_circuits_and_then_fails():
    bench = Bench()
    bench.hear("STREAM 1 NEW 0 a.example:443")
    for _ in range(3):
        bench.hear(*(f"CIRC {id_} BUILT" for id_ in list(bench.paths)), "STREAM 1 DETACHED 9 a.example:443")
    assert len(set(bench.sent("ATTACHSTREAM"))) == 3
    assert bench.sent("CLOSESTREAM") == ["CLOSESTREAM 1 1"]


def test_a_circuit_that_stops_obeying_is_closed():
    bench = Bench()
    bench.hear("STREAM 1 NEW 0 a.example:443", "CIRC 1 BUILT")
    bench.apply(f"fingerprint != '{bench.paths[1][1]}'")
    bench.attacher.close_disobedient()
    assert "CLOSECIRCUIT 1" in bench.commands


def test_a_stream_that_tor_attached_itself_is_closed():
    bench = Bench()
    bench.hear("STREAM 1 NEW 0 a.example:443", "STREAM 1 SENTCONNECT 77 a.example:443")
    assert bench.sent("CLOSESTREAM") == ["CLOSESTREAM 1 1"]
