"""A domain's regions, borders and summaries as the arrays that the kernel `DomainTree` reads."""

from collections.abc import Iterable
from dataclasses import dataclass
from ipaddress import IPv4Network
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pathproof.engine.kernels.grouping import components, group
from pathproof.engine.sets import Sets
from pathproof.posing.hierarchy import CORE, Hierarchy
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, floats, ints, starts, where

_RULES = ("greatest", "least", "fixed", "static")
_PASSES_OWN, _PASSES_CORE = 1, 2
_Vertices = dict[tuple[int, int], int]


class _Arcs(Protocol):
    @property
    def tail(self) -> IntArray: ...
    @property
    def head(self) -> IntArray: ...
    @property
    def link(self) -> IntArray: ...
    @property
    def metric(self) -> FloatArray: ...


@dataclass(frozen=True)
class Summaries:
    """In the order of their prefixes. Each covers components, and each of those has attachments."""

    first_of_prefix: IntArray
    border: IntArray
    vertex: IntArray
    rule: IntArray
    metric: FloatArray
    first_component: IntArray
    first_attachment: IntArray
    attachment_vertex: IntArray
    attachment_step: IntArray
    """That of its link, or -1."""
    attachment_metric: FloatArray


@dataclass(frozen=True)
class Domain:
    """A vertex is a node in a region; a node's are in a row, that of the core first. A step is an arc in a
    region. A port is a vertex of a border. A prefix is a node's loopback or, after all those, a summary's."""

    node_of: IntArray
    first_vertex: IntArray
    is_core: BoolArray
    is_transit: BoolArray
    first_step: IntArray
    step_tail: IntArray
    step_head: IntArray
    step_arc: IntArray
    step_metric: FloatArray
    steps_in: Sets
    borders: IntArray
    is_border: BoolArray
    is_lan: BoolArray
    port_of: IntArray
    own_vertex: IntArray
    core_vertex: IntArray
    """Where a node's loopback gives routes of the first kind, and where of the second; -1 for nowhere."""
    has_core_address: BoolArray
    area_of: IntArray
    prefixes: Sets
    """Those that match each node, the longest first."""
    passes: NDArray[np.uint8]
    """By prefix and port: whether the border announces there its own route, and one from the core."""
    default_metric: FloatArray
    tunnel_ends: IntArray
    """Of each virtual link, the two vertices in its transit area."""
    summaries: Summaries
    is_ospf: bool
    is_standard: bool
    default_needs_core: bool
    attached_needs_area: bool
    zone: IntArray
    """Each vertex's connected part of its region."""
    zone_of_link: IntArray
    """Outside the core, if the link is in both levels."""

    @classmethod
    def of(cls, hierarchy: Hierarchy, arcs: _Arcs, core_metric: FloatArray, is_lan: BoolArray) -> "Domain":
        """`core_metric` is each arc's in the core."""
        members = [
            (node, region) for node, own in enumerate(hierarchy.regions_of_node) for region in sorted(own)
        ]
        vertices, count = {member: vertex for vertex, member in enumerate(members)}, len(hierarchy.homes)
        node_of, regions = (ints([member[side] for member in members]) for side in (0, 1))
        ends = zip(arcs.tail.tolist(), arcs.head.tolist(), arcs.link.tolist(), strict=True)
        steps = sorted(
            (vertices[tail, region], vertices[head, region], arc)
            for arc, (tail, head, link) in enumerate(ends)
            for region in hierarchy.regions_of_link[link]
        )
        tail, head, arc = (ints([step[part] for step in steps]) for part in range(3))
        metric = np.where(regions[tail] == CORE, core_metric[arc], arcs.metric[arc])
        is_border = flags_at(
            ints([*hierarchy.borders, *(each.border for each in hierarchy.summaries)]), count
        )
        ports = where(is_border[node_of])
        port_of = np.full(len(members), -1, np.int32)
        port_of[ports] = np.arange(len(ports))
        summarised = sorted(
            {each.prefix for each in hierarchy.summaries}, key=lambda each: (-each.prefixlen, each)
        )
        covers = _Covers(hierarchy.loopbacks)
        matching = np.column_stack([np.ones(count, np.bool_), *map(covers, summarised)])
        owners, places = np.nonzero(matching)
        own_homes = [
            homes if hierarchy.is_ospf else [each for each in homes if each != CORE]
            for homes in hierarchy.homes
        ]
        in_core = np.array([CORE in homes for homes in hierarchy.homes], np.bool_)
        first_vertex = group(node_of, count)[0]
        step_of = {(tail, int(arcs.link[arc])): step for step, (tail, _, arc) in enumerate(steps)}
        zone, zone_of_link = (
            ints(components(len(members), tail, head)),
            np.zeros(len(hierarchy.regions_of_link), np.int32),
        )
        outside = regions[tail] != CORE
        for own in (~outside, outside):
            zone_of_link[arcs.link[arc[own]]] = zone[tail[own]]
        return cls(
            node_of,
            first_vertex,
            regions == CORE,
            np.isin(regions, [region for *_, region in hierarchy.virtual_links]),
            group(tail, len(members))[0],
            tail,
            head,
            arc,
            floats(metric),
            Sets(*group(head, len(members))),
            where(is_border),
            is_border,
            is_lan,
            port_of,
            ints([vertices[node, homes[0]] if homes else -1 for node, homes in enumerate(own_homes)]),
            ints(np.where(in_core & (not hierarchy.is_ospf), first_vertex[:-1], -1)),
            in_core,
            ints(np.unique(np.array(hierarchy.area_of_node or [""] * count), return_inverse=True)[1]),
            Sets.of_sizes(matching.sum(1), np.where(places, count + places - 1, owners)),
            _passes(hierarchy, [members[port] for port in ports.tolist()], summarised, covers),
            floats([hierarchy.defaults.get(member, np.inf) for member in members]),
            ints([vertices[end, region] for *two, region in hierarchy.virtual_links for end in two]),
            _summaries(hierarchy, summarised, vertices, step_of, metric),
            hierarchy.is_ospf,
            hierarchy.assumed.get("abr") == "standard",
            hierarchy.assumed.get("stub-default") == "with-backbone",
            hierarchy.assumed.get("attached") == "other-area",
            zone,
            zone_of_link,
        )


class _Covers:
    """Which of some prefixes lie inside one, and are not that one itself."""

    def __init__(self, prefixes: Iterable[IPv4Network | None]) -> None:
        spans = [(int(each.network_address), each.prefixlen) if each else (0, -1) for each in prefixes]
        self._starts, self._lengths = np.array(spans, np.int64).reshape(-1, 2).T

    def __call__(self, prefix: IPv4Network) -> BoolArray:
        shift = 32 - prefix.prefixlen
        is_inside = self._starts >> shift == int(prefix.network_address) >> shift
        return np.asarray(is_inside & (self._lengths > prefix.prefixlen))


def _passes(
    hierarchy: Hierarchy, ports: list[tuple[int, int]], summarised: list[IPv4Network], covers: _Covers
) -> NDArray[np.uint8]:
    count, transit = len(hierarchy.homes), {region for *_, region in hierarchy.virtual_links}
    rows: dict[IPv4Network | None, list[int]] = {}
    for row, prefix in enumerate([*hierarchy.loopbacks, *summarised]):
        rows.setdefault(prefix, []).append(row)
    home = ints([homes[0] for homes in hierarchy.homes])
    passes = np.zeros((count + len(summarised), max(1, len(ports))), np.uint8)
    for port, (border, region) in enumerate(ports):
        own, is_closed = passes[:, port], (border, region) in hierarchy.only
        own[:] = 0 if is_closed else _PASSES_OWN | _PASSES_CORE
        for listed, bits in ((hierarchy.only, _PASSES_OWN | _PASSES_CORE), (hierarchy.filtered, 0)):
            own[[row for prefix in listed.get((border, region), ()) for row in rows.get(prefix, ())]] = bits
        for summary in (each for each in hierarchy.summaries if each.border == border):
            row = rows[summary.prefix][-1]
            if summary.region == region or (summary.region == CORE and region in transit):
                own[row] &= _PASSES_CORE
            elif hierarchy.is_ospf:
                # In the core, its own routes are those from the core.
                own[:count][covers(summary.prefix) & (home == summary.region)] &= _PASSES_CORE * (
                    summary.region != CORE
                )
            else:
                own[row] |= _PASSES_OWN
                own[:count][covers(summary.prefix) & (not is_closed)] &= _PASSES_CORE
    return passes


def _summaries(
    hierarchy: Hierarchy,
    summarised: list[IPv4Network],
    vertices: _Vertices,
    step_of: dict[tuple[int, int], int],
    step_metric: FloatArray,
) -> Summaries:
    count, subnets = len(hierarchy.homes), list(hierarchy.subnets.items())
    places, covers = (
        {prefix: count + place for place, prefix in enumerate(summarised)},
        _Covers(key[1] for key, _ in subnets),
    )
    summaries = sorted(hierarchy.summaries, key=lambda each: places[each.prefix])
    component_counts, attachment_counts, attachments = [], [], list[tuple[int, int, float]]()
    for summary in summaries:
        covered = [subnets[at] for at in where(covers(summary.prefix)).tolist() if summary.rule != "static"]
        inside = [attached for (region, _), attached in covered if region == summary.region]
        component_counts.append(len(inside))
        for attached in inside:
            known = len(attachments)
            for node, metric, link in attached:
                vertex = vertices[node, summary.region]
                if link < 0:
                    attachments.append((vertex, -1, metric))
                elif (step := step_of.get((vertex, link))) is not None:
                    attachments.append((vertex, step, step_metric[step]))
            attachment_counts.append(len(attachments) - known)
    return Summaries(
        group(ints([places[each.prefix] for each in summaries]), count + len(summarised))[0],
        ints([each.border for each in summaries]),
        ints([vertices.get((each.border, each.region), -1) for each in summaries]),
        ints([_RULES.index(each.rule) for each in summaries]),
        floats([each.metric for each in summaries]),
        starts(component_counts),
        starts(attachment_counts),
        ints([each[0] for each in attachments]),
        ints([each[1] for each in attachments]),
        floats([each[2] for each in attachments]),
    )
