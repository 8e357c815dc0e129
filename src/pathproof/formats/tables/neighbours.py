"""Tables of neighbours, as LLDP and CDP give them, in which a cable is listed from each of its ends."""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pathproof.formats.draft import CableEnds, Draft
from pathproof.formats.tables.node_table import overlay
from pathproof.model.assumptions import Caveat
from pathproof.model.columns import as_text, make_column
from pathproof.model.network import BACK
from pathproof.support.arrays import ints, where
from pathproof.support.text import counted, first_few, folded, quoted, words_of

_PORT_WORDS = {"port", "interface", "intf", "intrfce", "if", "iface", "ifname"}
_NO_NAME_WORDS = {
    "type",
    "speed",
    "description",
    "desc",
    "status",
    "ip",
    "address",
    "mac",
    "mtu",
    "vlan",
    "count",
}
_FAR_WORDS = {
    "remote",
    "neighbor",
    "neighbour",
    "peer",
    "target",
    "destination",
    "dest",
    "dst",
    "to",
    "b",
    "z",
}
_MAC_ADDRESS = re.compile(r"(?:[0-9a-f]{2}[:.-]?){6}")
_Key: TypeAlias = Callable[[int, bool], Hashable]


def cable_ends(titles: Iterable[str], far_title: str) -> CableEnds | None:
    """`titles` are those of the attributes, and `far_title` that of the links' targets."""
    words = {title: set(words_of(title)) for title in titles}
    ports = [title for title, own in words.items() if own & _PORT_WORDS and not own & _NO_NAME_WORDS]
    ports.sort(key=lambda title: bool(words[title] & _FAR_WORDS))
    far = set(words_of(far_title))
    are_reports = bool(far & {"neighbor", "neighbour"} or (far & {"remote", "peer"} and ports))
    if len(ports) == 2:
        return CableEnds(ports[0], ports[1], are_reports)
    return CableEnds(None, None, True) if are_reports else None


def unify_host_names(draft: Draft, name: str, notes: list[str]) -> None:
    """A device calls itself elm, and its neighbours call it ELM.example.net, or add its serial number."""
    spellings: defaultdict[str, list[str]] = defaultdict(list)
    for id_ in draft.node_ids:
        spellings[folded(id_) if id_[0].isdigit() else re.split(r"[.(]", folded(id_))[0]].append(id_)
    usual: dict[str, str] = {}
    for short, ids in spellings.items():
        # The same name in two domains may be two devices.
        domains = {folded(id_).partition("(")[0] for id_ in ids} - {short}
        usual |= {id_: min(ids, key=len) if len(domains) < 2 else id_ for id_ in ids}
    if renamed := [id_ for id_ in draft.node_ids if usual[id_] != id_]:
        numbers: dict[str, int] = {}
        position = ints([numbers.setdefault(usual[id_], len(numbers)) for id_ in draft.node_ids])
        draft.node_ids, draft.sources, draft.targets = (
            list(numbers),
            position[draft.sources],
            position[draft.targets],
        )
        notes.append(
            f"{name}: names such as {quoted(renamed[0])} and {quoted(usual[renamed[0]])} are one device"
        )


def merge_cable_ends(draft: Draft, ends: CableEnds, notes: list[str]) -> bool:
    """Make one link of the rows that are about one cable. Returns whether there were any."""
    count = len(draft.sources)
    columns = {name: make_column(values, count, name) for name, values in draft.link_attributes.items()}
    near, far = (
        [None] * count if title is None else list(map(_port, as_text(columns[title]).tolist()))
        for title in (ends.near_port, ends.far_port)
    )
    devices = list(zip(draft.sources.tolist(), draft.targets.tolist(), strict=True))
    first_copy: dict[Hashable, int] = {}
    is_dropped = np.array(
        [
            ends.are_reports and None not in ports and first_copy.setdefault((couple, ports), row) != row
            for row, (couple, ports) in enumerate(zip(devices, zip(near, far, strict=True), strict=True))
        ]
    )
    # What a row and the row from the other end must agree on, the surest first. None agrees with nothing.
    keys: list[_Key] = [
        lambda row, is_back: near[row] and far[row] and (near[row], far[row])[:: -1 if is_back else 1]
    ]
    if ends.are_reports:
        keys += [
            lambda row, is_back: far[row] if is_back else near[row],
            lambda row, is_back: near[row] if is_back else far[row],
            lambda row, _: None if far[row] else True,
        ]
    opposite = np.where(is_dropped, np.arange(count), -1)
    for key in keys:
        _pair_rows(devices, key, opposite)
    is_dropped |= (opposite >= 0) & (opposite < np.arange(count))
    alone = {devices[row] for row in where(opposite < 0).tolist()}
    if ends.are_reports and (
        doubtful := sorted(each for each in alone if each[0] < each[1] and each[::-1] in alone)
    ):
        listed = first_few(
            (" and ".join(quoted(draft.node_ids[end]) for end in each) for each in doubtful),
            len(doubtful),
            few=3,
        )
        notes.append(
            Caveat(
                f"{listed} report each other on ports that do not match, "
                "so each row is taken as a cable of its own"
            )
        )
    if not is_dropped.any():
        return False
    kept = where(~is_dropped)
    back = np.where(opposite[kept] < 0, kept, opposite[kept])
    draft.take_links(kept)
    for title, column in columns.items():
        if (
            title not in (ends.near_port, ends.far_port)
            and not title.endswith(BACK)
            and title + BACK not in columns
        ):
            draft.link_attributes[title] = there = overlay(column[kept], column[back])
            if np.any(as_text(there) != as_text(way_back := overlay(column[back], there))):
                draft.link_attributes[title + BACK] = way_back
    notes.append(
        f"a cable that is listed from both ends is one link, "
        f"so {count:,} rows became {counted(len(kept), 'link')}"
    )
    return True


def _port(name: str | None) -> str | None:
    """Gi0/1 and GigabitEthernet 0/1 are one port. A MAC address says nothing that the other end would."""
    if name is None or _MAC_ADDRESS.fullmatch(name := folded(name)):
        return None
    return re.sub(r"^([a-z]{2})[a-z -]*(?=\d)", r"\1", name)


def _pair_rows(devices: list[tuple[int, int]], key: _Key, opposite: NDArray[np.intp]) -> None:
    waiting: defaultdict[Hashable, deque[int]] = defaultdict(deque)
    rows = where(opposite < 0).tolist()
    for row in (each for each in rows if devices[each][0] < devices[each][1]):
        waiting[devices[row], key(row, False)].append(row)
    for row in (each for each in rows if devices[each][0] > devices[each][1]):
        if (own := key(row, True)) and (others := waiting.get((devices[row][::-1], own))):
            opposite[row] = others.popleft()
            opposite[opposite[row]] = row
