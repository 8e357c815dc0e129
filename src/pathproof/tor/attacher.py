"""Building circuits, and putting each stream on one that obeys. A stream that has none is closed."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from pathproof.tor.chooser import Chooser, Path
from pathproof.tor.control import Control, Refused, fields
from pathproof.tor.exit_policy import Destination
from pathproof.tor.streams import Stream

_BUILD_SECONDS = 30
_STREAM_SECONDS = 100
_DIRTY_SECONDS = 600  # Tor's own MaxCircuitDirtiness
_SPARE_PAUSE_SECONDS = 5
_MOST_BUILDS, _MOST_TRIES, _MOST_AT_ONCE = 12, 3, 32
_REASON_MISC, _REASON_EXIT_POLICY = 1, 4


@dataclass
class _Circuit:
    path: Path
    launched: float
    is_built: bool = False
    has_reached_guard: bool = False
    isolation: tuple[str | None, ...] | None = None
    first_used: float = 0
    built_for: Stream | None = None
    destinations: set[Destination] = field(default_factory=set)

    @property
    def is_retired(self) -> bool:
        return self.isolation is not None and time.monotonic() > self.first_used + _DIRTY_SECONDS


class Attacher:
    def __init__(self, tor: Control, chooser: Chooser, usual: Destination, tell: Callable[..., None]) -> None:
        """A spare circuit is kept ready for the `usual` destination."""
        self._tor, self._chooser, self._usual, self._tell = tor, chooser, usual, tell
        self._circuits: dict[str, _Circuit] = {}
        self._streams: dict[str, Stream] = {}
        self._next_spare = 0.0

    def handle(self, event: str) -> None:
        words, details = fields(event)
        match words:
            case ["CIRC", id_, status, *_] if id_ in self._circuits:
                self._on_circuit(id_, status)
            case ["CIRC", _, "EXTENDED", *_] | ["STATUS_CLIENT", _, "CONSENSUS_ARRIVED", *_]:
                self._chooser.guards.saw_network()
            case ["STREAM", id_, status, circuit, target, *_]:
                self._on_stream(id_, status, circuit, target, details)

    def adopt(self, listing: str) -> None:
        """Serve the streams that were left waiting. `listing` is Tor's stream-status.

        It does not say how they are to be isolated, so each gets a circuit of its own.
        """
        for words, _ in map(fields, listing.splitlines()):
            match words:
                case [id_, "NEW" | "NEWRESOLVE" | "CONTROLLER_WAIT" as status, "0", target, *_] if (
                    ".$" not in target
                ):
                    stream = Stream.of(id_, target, {}, is_look_up=status == "NEWRESOLVE")
                    self._streams.setdefault(id_, replace(stream, isolation=("left waiting", id_)))

    def _on_circuit(self, id_: str, status: str) -> None:
        circuit = self._circuits[id_]
        if status in ("EXTENDED", "BUILT"):
            circuit.has_reached_guard = True
            self._chooser.record(circuit.path, circuit.launched, reached_guard=True)
        if status == "BUILT":
            circuit.is_built = True
            self._tell(
                "built", f"circuit {id_}: {' > '.join(circuit.path)}", id=id_, circuit=list(circuit.path)
            )
        elif status in ("FAILED", "CLOSED"):
            self._forget(id_)

    def _forget(self, id_: str) -> None:
        circuit = self._circuits.pop(id_)
        if not circuit.is_built:
            self._chooser.record(circuit.path, circuit.launched, reached_guard=circuit.has_reached_guard)
            self._next_spare = time.monotonic() + _SPARE_PAUSE_SECONDS
            if circuit.built_for is not None:
                circuit.built_for.record_failed_build()

    def _on_stream(self, id_: str, status: str, circuit: str, target: str, details: dict[str, str]) -> None:
        stream = self._streams.get(id_)
        if status in ("NEW", "NEWRESOLVE") and stream is None:
            # Tor never holds its own directory streams for a controller. ATTACHSTREAM would tear
            # one from the circuit that it has by then.
            if not details.get("PURPOSE", "").startswith("DIR"):
                self._streams[id_] = Stream.of(id_, target, details, is_look_up=status == "NEWRESOLVE")
        elif stream is None:
            return
        elif status in ("CLOSED", "FAILED"):
            del self._streams[id_]
        elif status == "DETACHED":
            stream.circuit = None
        elif status in ("SENTCONNECT", "SENTRESOLVE") and circuit != stream.circuit:
            self._fail(stream, "something else attached it")

    def tend(self) -> None:
        now = time.monotonic()
        for stream in [each for each in self._streams.values() if each.circuit is None]:
            self._place(stream, now)
        busy = {stream.circuit for stream in self._streams.values()}
        for id_, circuit in list(self._circuits.items()):
            is_late = not circuit.is_built and now > circuit.launched + _BUILD_SECONDS
            if is_late or (circuit.is_retired and id_ not in busy):
                self._close(id_)
        has_spare = any(each.isolation is None for each in self._circuits.values())
        if not has_spare and now >= self._next_spare and not self._build(self._usual, None):
            self._next_spare = now + _SPARE_PAUSE_SECONDS

    def _place(self, stream: Stream, now: float) -> None:
        if stream.is_onion:
            return self._fail(stream, "Tor chooses the circuits to onion services itself")
        if len(stream.tried_circuits) >= _MOST_TRIES:
            return self._fail(stream, f"{_MOST_TRIES} circuits did not reach {stream.destination}")
        if stream.failed_builds >= _MOST_BUILDS or now > stream.since + _STREAM_SECONDS:
            return self._fail(stream, "no circuit that obeys could be built")
        fitting = [
            id_
            for id_, circuit in self._circuits.items()
            if circuit.isolation in (None, stream.isolation)
            and not circuit.is_retired
            and id_ not in stream.tried_circuits
            and self._chooser.obeys(circuit.path, stream.destination)
        ]
        if not fitting:
            is_crowded = sum(not each.is_built for each in self._circuits.values()) >= _MOST_AT_ONCE
            if not is_crowded and now >= stream.next_build and not self._build(stream.destination, stream):
                self._fail(
                    stream,
                    f"no circuit to {stream.destination} through the guard in use obeys the policy",
                    _REASON_EXIT_POLICY,
                )
            return None
        id_ = min(
            fitting,
            key=lambda each: (not self._circuits[each].is_built, self._circuits[each].isolation is None),
        )
        circuit = self._circuits[id_]
        self._dedicate(circuit, stream)
        if circuit.is_built:
            stream.tried_circuits.append(id_)
            if self._try(f"ATTACHSTREAM {stream.id} {id_}"):
                stream.circuit = id_
                self._tell("attached", f"stream {stream.id} takes circuit {id_}", stream=stream.id, id=id_)
        return None

    def _dedicate(self, circuit: _Circuit, stream: Stream) -> None:
        if circuit.isolation is None:
            circuit.isolation, circuit.first_used, circuit.built_for = (
                stream.isolation,
                time.monotonic(),
                stream,
            )
        circuit.destinations.add(stream.destination)

    def _build(self, destination: Destination, stream: Stream | None) -> bool:
        """False if no circuit obeys."""
        if (path := self._chooser.choose(destination)) is None:
            return False
        try:
            reply = self._tor.ask(
                f"EXTENDCIRCUIT 0 {','.join(f'${relay}' for relay in path)} purpose=controller"
            )
        except Refused:
            self._next_spare = time.monotonic() + _SPARE_PAUSE_SECONDS
            if stream is not None:
                stream.record_failed_build()
            return True
        circuit = self._circuits[reply[0].split()[-1]] = _Circuit(
            path, time.monotonic(), destinations={destination}
        )
        if stream is not None:
            self._dedicate(circuit, stream)
        return True

    def close_disobedient(self) -> None:
        """After the directory or the policy has changed."""
        for id_, circuit in list(self._circuits.items()):
            if not all(self._chooser.obeys(circuit.path, each) for each in circuit.destinations):
                self._close(id_)

    def close_all(self) -> None:
        for id_ in self._streams:
            self._try(f"CLOSESTREAM {id_} {_REASON_MISC}")
        for id_ in list(self._circuits):
            self._close(id_)

    def _close(self, id_: str) -> None:
        self._try(f"CLOSECIRCUIT {id_}")
        self._forget(id_)

    def _fail(self, stream: Stream, why: str, reason: int = _REASON_MISC) -> None:
        self._try(f"CLOSESTREAM {stream.id} {reason}")
        del self._streams[stream.id]
        self._tell("failed", f"stream {stream.id} failed: {why}", stream=stream.id)

    def _try(self, command: str) -> bool:
        """Streams and circuits may end at any moment, and Tor then refuses commands about them."""
        with contextlib.suppress(Refused):
            self._tor.ask(command)
            return True
        return False
