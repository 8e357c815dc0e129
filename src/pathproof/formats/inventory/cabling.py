"""Lists of cables between devices' ports: those of Batfish, and containerlab's topologies."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from pathproof.formats.draft import CableEnds, Draft
from pathproof.formats.source import Source
from pathproof.formats.tables.neighbours import unify_host_names
from pathproof.support.arrays import ints
from pathproof.support.errors import InputError
from pathproof.support.extras import require
from pathproof.support.text import counted, first_few, quoted

_BATFISH_END = re.compile(r"""(?<![^\s,;|"])([^\s,;|"\[\]]++)\[([^\]'"\s][^\]]*+)\]""")
_REMOTE_END_FIRST = re.compile(r"(?i)\W*+.*\bRemote_Interface\b.*\bInterface\b")
# These are ends of containerlab's links, but no nodes.
_OUTSIDE = ("host", "macvlan", "mgmt-net")


class Cable(NamedTuple):
    device: str
    port: str | None
    neighbour: str
    far_port: str | None


def _draft(cables: Sequence[Cable], source: Source, devices: Iterable[str] = ()) -> Draft:
    if not cables:
        raise InputError(f"{source.name} lists no cable")
    names = dict.fromkeys([*devices, *(end for cable in cables for end in (cable.device, cable.neighbour))])
    place = {name: at for at, name in enumerate(names)}
    near, ports, far, far_ports = zip(*cables, strict=True)
    ends = (ints([place[name] for name in side]) for side in (near, far))
    return Draft(
        list(place),
        next(ends),
        next(ends),
        link_attributes={"local_port": list(ports), "remote_port": list(far_ports)},
    )


def as_reported(cables: Sequence[Cable], source: Source) -> Draft:
    """Where a cable may be listed from each of its ends."""
    draft = _draft(cables, source)
    draft.may_list_twins, draft.cable_ends = True, CableEnds("local_port", "remote_port", are_reports=True)
    unify_host_names(draft, source.name, source.notes)
    couples = dict.fromkeys(zip(draft.sources.tolist(), draft.targets.tolist(), strict=True))
    if alone := [each for each in couples if each[::-1] not in couples]:
        named = (" to ".join(quoted(draft.node_ids[end]) for end in each) for each in alone)
        source.note(f"kept the cables that only the first end lists: {first_few(named, len(alone), few=3)}")
    return draft


def parse_batfish(source: Source) -> Draft:
    cables = []
    if not source.text.lstrip().startswith("{"):
        near, far = (1, 0) if _REMOTE_END_FIRST.match(source.text, 0, 4096) else (0, 1)
        for number, line in enumerate(source.text.split("\n"), 1):
            if len(ends := _BATFISH_END.findall(line)) == 2:
                cables.append(Cable(*ends[near], *ends[far]))
            elif ends or "..." in line:
                raise source.fault(number, "the row is cut short; save the frame with to_csv")
        return as_reported(cables, source)
    for place, edge in enumerate(_list(_get(source.json, "edges"))):
        names = [
            _get(_get(edge, end), key) for end in ("node1", "node2") for key in ("hostname", "interfaceName")
        ]
        if not all(isinstance(name, str) and name for name in names):
            raise source.fault(f"edges[{place}]", "node1 and node2 each need a hostname and an interfaceName")
        cables.append(Cable(*names))
    return as_reported(cables, source)


def _get(value: Any, key: str) -> Any:
    return value.get(key) if isinstance(value, dict) else None


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def parse_containerlab(source: Source) -> Draft:
    yaml = require("yaml", "reading containerlab's YAML", "yaml")
    try:
        # This loader makes only texts, lists and mappings, so a node called 010 or no stays so.
        topology = _get(yaml.load(source.text, yaml.BaseLoader), "topology")
    except (yaml.YAMLError, RecursionError, ValueError, OverflowError) as error:
        mark = getattr(error, "problem_mark", None)
        raise source.fault(mark.line + 1 if mark else "its text", "this is no valid YAML") from None
    nodes = _get(topology, "nodes") if isinstance(_get(topology, "nodes"), dict) else {}
    cables, links = [], _list(_get(topology, "links"))
    for place, link in enumerate(links):
        ends = [
            end.partition(":")[::2] if isinstance(end, str) else (_get(end, "node"), _get(end, "interface"))
            for end in _list(_get(link, "endpoints"))
        ]
        if _get(link, "endpoint") or any(name in _OUTSIDE for name, _ in ends):
            continue
        if len(ends) != 2 or not all(isinstance(word, str) for end in ends for word in end):
            raise source.fault(
                f"links[{place}]", "a link needs two endpoints, each with a node and an interface"
            )
        for name in (name for name, _ in ends if name not in nodes):
            raise source.fault(f"links[{place}]", f"the topology has no node {quoted(name)}")
        cables.append(Cable(*ends[0], *ends[1]))
    if len(cables) < len(links):
        source.note(f"left out {counted(len(links) - len(cables), 'link')} to the world outside the lab")
    draft = _draft(cables, source, nodes)
    for title in ("kind", "group"):
        values = (_get(node, title) or _get(_get(topology, "defaults"), title) for node in nodes.values())
        if any(column := [each if isinstance(each, str) else None for each in values]):
            draft.node_attributes[title] = column
    return draft
