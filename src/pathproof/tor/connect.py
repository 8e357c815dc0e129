"""The function `tor_connect`."""

import contextlib
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from pathproof.posing.language.profile import ProfileGiven
from pathproof.support import checks
from pathproof.support.errors import InputError, PathproofError
from pathproof.support.files import FilePath, label, read_text
from pathproof.tor.attacher import Attacher
from pathproof.tor.chooser import Chooser
from pathproof.tor.control import Control
from pathproof.tor.exit_policy import Destination
from pathproof.tor.onionoo import add_details
from pathproof.tor.running import own_directory
from pathproof.tor.selector import Selector, Wishes

_SETTING = "__LeaveStreamsUnattached"
_IGNORED_SETTINGS = (
    "ExcludeNodes",
    "ExcludeExitNodes",
    "EntryNodes",
    "MiddleNodes",
    "ExitNodes",
    "NodeFamily",
)
_HOW_TO_RECOVER = (
    "New streams now wait, so that none breaks the policy. Run tor connect again to serve those that have "
    "not timed out. If you reload or restart Tor instead, it chooses circuits itself, without the policy, "
    "but only for later streams: those that wait then fail."
)
_TICK_SECONDS = 0.2
_REFRESH_SECONDS, _RETRY_SECONDS = 300, 5


def tor_connect(
    control: int | FilePath = 9051,
    *,
    password_file: FilePath | None = None,
    details: FilePath | None = None,
    port: int = 443,
    nodes_where: str | None = None,
    guard_where: str | None = None,
    middle_where: str | None = None,
    exit_where: str | None = None,
    profile: ProfileGiven | None = None,
    distinct: Iterable[str] | str = (),
    guards: Iterable[str] | str = (),
    allow_same_subnet: bool = False,
    on_event: Callable[[Mapping[str, Any]], None] | None = None,
    stop: Callable[[], bool] = lambda: False,
) -> None:
    """Put every new stream of the Tor at `control` on a circuit that obeys the policy, or close it.

    This returns once `stop()` is true, or raises on Ctrl-C; only these restore Tor's settings. After
    any other exception, new streams wait rather than take Tor's own circuits.
    The policy is as in `tor_path`, and a spare circuit is kept ready for `port`. `on_event` gets
    dictionaries with an `event` (note, ready, built, attached, failed or stopped) and a `message`.
    """
    usual = Destination(checks.whole("the port", port, least=1, most=65535))
    lists = checks.texts("distinct", distinct), checks.texts("guards", guards)
    wishes = Wishes(nodes_where, guard_where, middle_where, exit_where, profile, *lists, allow_same_subnet)
    report, noted = checks.progress(on_event), set()

    def tell(event: str, message: str, **more: Any) -> None:
        report({"event": event, "message": message, **more})

    def note(text: str) -> None:
        if text not in noted:
            noted.add(text)
            tell("note", f"note: {text}")

    with Control(control, password_file) as tor:
        _check_settings(tor, note)
        chooser = Chooser(note)

        def refresh() -> bool:
            """The directory, the profile and its statements are all read again. True if a circuit obeys."""
            notes: list[str] = []
            directory = own_directory(tor)
            if details is not None:
                add_details(directory, read_text(details, notes), label(details), notes)
            chooser.use(Selector(directory, wishes, notes))
            if not (is_possible := chooser.choose(usual) is not None):
                notes.append(f"no circuit to {usual} obeys the policy, so such streams fail")
            for text in notes:
                note(text)
            return is_possible

        pause = _REFRESH_SECONDS if refresh() else _RETRY_SECONDS
        attacher = Attacher(tor, chooser, usual, tell)
        with _attaching(tor, attacher):
            tell("ready", "New streams now take only circuits that obey the policy. Ctrl-C ends that.")
            due = time.monotonic() + pause
            while not stop():
                event = tor.event(_TICK_SECONDS) or ""
                attacher.handle(event)
                if event.startswith(("CONF_CHANGED", "SIGNAL RELOAD")) and tor.setting(_SETTING) != "1":
                    tor.ask(f"SETCONF {_SETTING}=1")
                    tell(
                        "note",
                        "note: Tor's settings were reset, and it may have attached a stream itself meanwhile",
                    )
                if time.monotonic() > due or "CONSENSUS_ARRIVED" in event.split(" ")[:3]:
                    try:
                        pause = _REFRESH_SECONDS if refresh() else _RETRY_SECONDS
                    except PathproofError as error:
                        chooser.use(None)
                        pause = _RETRY_SECONDS
                        note(f"streams fail until this is mended: {error}")
                    attacher.close_disobedient()
                    due = time.monotonic() + pause
                attacher.tend()
        still_waits = tor.setting(_SETTING) == "1"
    waiting = f" {_SETTING} is still set, so new streams wait until Tor is reloaded." if still_waits else ""
    tell("stopped", f"Tor's settings are as they were.{waiting}")


def _check_settings(tor: Control, note: Callable[[str], None]) -> None:
    if tor.setting("UseBridges") == "1":
        raise InputError("this Tor uses bridges, which a circuit through a public guard would bypass")
    if ignored := [name for name in _IGNORED_SETTINGS if tor.setting(name)]:
        note(f"Tor's own {', '.join(ignored)} will not apply; say the same in the policy")
    if tor.setting(_SETTING) == "1":
        note(f"{_SETTING} is already set, by another controller or one that failed; only a reload clears it")
    if tor.info("stream-status")[0].strip():
        note("streams that are already open stay on their circuits")


@contextlib.contextmanager
def _attaching(tor: Control, attacher: Attacher) -> Iterator[None]:
    before = "1" if tor.setting(_SETTING) == "1" else "0"
    try:
        # In this order, no stream is left waiting unseen.
        tor.ask("SETEVENTS CIRC STREAM CONF_CHANGED SIGNAL STATUS_CLIENT")
        tor.ask(f"SETCONF {_SETTING}=1")
        if before == "1":
            attacher.adopt(tor.info("stream-status")[0])
        yield
    except KeyboardInterrupt:
        _hand_back(tor, attacher, before)
        raise
    except BaseException as fault:
        with contextlib.suppress(Exception):
            attacher.close_all()
        if isinstance(fault, PathproofError):
            raise type(fault)(f"{fault}. {_HOW_TO_RECOVER}") from fault
        fault.add_note(_HOW_TO_RECOVER)
        raise
    _hand_back(tor, attacher, before)


def _hand_back(tor: Control, attacher: Attacher, before: str) -> None:
    attacher.close_all()
    tor.ask(f"SETCONF {_SETTING}={before}")
