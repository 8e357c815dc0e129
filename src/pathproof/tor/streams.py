"""A stream, as Tor's events describe it."""

import ipaddress
import time
from dataclasses import dataclass, field

from pathproof.tor.exit_policy import Destination

_ALWAYS_ISOLATING = ("SOCKS_USERNAME", "SOCKS_PASSWORD", "SESSION_GROUP", "NYM_EPOCH")
_PAUSE_STEP_SECONDS = 0.25


@dataclass
class Stream:
    id: str
    destination: Destination
    is_onion: bool
    isolation: tuple[str | None, ...]
    """Streams share a circuit only if this is the same."""
    since: float = field(default_factory=time.monotonic)
    circuit: str | None = None
    tried_circuits: list[str] = field(default_factory=list)
    failed_builds: int = 0
    next_build: float = 0

    def record_failed_build(self) -> None:
        """Each pause is longer, so that one bad second does not use up every try."""
        self.next_build = time.monotonic() + _PAUSE_STEP_SECONDS * self.failed_builds
        self.failed_builds += 1

    @classmethod
    def of(cls, id_: str, target: str, details: dict[str, str], *, is_look_up: bool) -> "Stream":
        host, _, port = target.rpartition(":")
        try:
            address = None if is_look_up else ipaddress.ip_address(host.strip("[]"))
        except ValueError:
            address = None
        number = int(port) if port.isdecimal() and len(port) < 6 and not is_look_up else 0
        asked = details.get("ISO_FIELDS", "").split(",")
        optional = {"DESTADDR": host, "DESTPORT": port, "CLIENT_PROTOCOL": details.get("CLIENT_PROTOCOL")}
        isolation = (
            *map(details.get, _ALWAYS_ISOLATING),
            details.get("SOURCE_ADDR", "").rpartition(":")[0],
            *(value if name in asked else None for name, value in optional.items()),
        )
        return cls(id_, Destination(number, address), host.lower().rstrip(".").endswith(".onion"), isolation)
