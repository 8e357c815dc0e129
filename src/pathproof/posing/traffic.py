"""Traffic and capacities, checked and brought to one unit."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from pathproof.formats.side_tables import open_traffic
from pathproof.formats.tables.cell_values import is_gap
from pathproof.formats.tables.frames import Frame
from pathproof.formats.tables.traffic_table import read_demands, volume_title
from pathproof.model.assumptions import Caveat
from pathproof.model.columns import Column, is_text, parse_number
from pathproof.model.network import Network
from pathproof.model.units import bits_per_second, in_one_unit, rate_name
from pathproof.posing import parts
from pathproof.posing.capacity import capacity_titles, pose_capacity, unit_of
from pathproof.posing.pair_list import Pairs
from pathproof.posing.policy import policy_of
from pathproof.posing.posed import PosedQuestion, pose_pairs, with_changes_read
from pathproof.posing.routing import flag_of, pose_routing
from pathproof.posing.weights import pair_formula
from pathproof.support import checks
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, floats, ints, where
from pathproof.support.command_line import spell_flags
from pathproof.support.errors import InputError
from pathproof.support.text import counted, figure, quoted

_Question = TypeVar("_Question", bound=parts.LoadQuestion)
_LARGEST = 1e100


@dataclass(frozen=True)
class Demands:
    """Each pair once, with a volume above 0."""

    pairs: Pairs
    volumes: FloatArray
    unit: float | None
    """In bit/s."""


@dataclass(frozen=True)
class PosedTraffic:
    question: PosedQuestion
    """Its pairs are those of the demands, and it always has a routing."""
    volumes: FloatArray
    capacities: tuple[FloatArray, FloatArray]
    """By link, from source to target and back."""
    max_utilization: float
    unit: float | None
    is_lan: BoolArray
    query: dict[str, Any]

    @property
    def offered(self) -> FloatArray:
        """A demand whose own end is down is left out."""
        outages, pairs = self.question.outages, self.question.pairs
        if outages is None:
            return self.volumes
        return np.where(outages.nodes[pairs.sources] | outages.nodes[pairs.targets], 0, self.volumes)


class _Rows(NamedTuple):
    sources: IntArray
    targets: IntArray
    volumes: FloatArray
    unit: float | None
    place: Callable[[int], str]


def with_demands(network: Network, asked: _Question, notes: list[str]) -> _Question:
    """The traffic is read once. Without a choice of pairs, they are the traffic's."""
    chosen, traffic = asked.pairs, asked.traffic
    if asked.capacity.capacity is None:
        if asked.capacity.max_utilization is not None:
            raise InputError("--max-utilization is a share of the capacity; give --capacity too")
        if (titles := capacity_titles(network)) and (traffic.traffic is not None or network.demand_volumes):
            flags = spell_flags({"capacity": titles[0]})
            notes.append(f"load is not looked at; to see which links fill up, add {flags}")
        elif traffic.traffic is not None:
            notes.append("load is not looked at; to see which links fill up, add --capacity")
        if traffic.traffic is None:
            if traffic.volume is not None or traffic.scale is not None or traffic.both_ways:
                raise InputError("--volume, --both-ways and --scale are for load; give --capacity too")
            return asked

    if asked.metrics.are_given:
        asked = with_changes_read(replace(policy_of(network, asked.policy, []), notes=notes), asked)
    demands = read_traffic(network, asked, notes)
    has_pairs = (
        chosen.demands or chosen.all_pairs or chosen.pairs is not None or chosen.random_pairs is not None
    )
    return asked.but(traffic=demands, **({} if has_pairs else {"pairs": demands.pairs}))


def read_traffic(network: Network, asked: parts.LoadQuestion, notes: list[str]) -> Demands:
    given = asked.traffic
    if isinstance(given.traffic, Demands):
        return given.traffic
    scale = 1 if given.scale is None else checks.number("the scale", given.scale, least=1e-100, most=_LARGEST)
    rows = _rows(network, asked, notes)
    for row in where(~((rows.volumes >= 0) & (rows.volumes <= _LARGEST))).tolist():
        volume = rows.volumes[row]
        cause = (
            "is missing" if math.isnan(volume) else f"must be from 0 to {_LARGEST:g}, not {figure(volume)}"
        )
        raise InputError(f"{rows.place(row)}: the volume {cause}")
    sources, targets, volumes = rows.sources, rows.targets, rows.volumes * scale
    if local := int(np.count_nonzero((sources == targets) & (volumes > 0))):
        notes.append(f"left out {counted(local, 'demand')} from a node to itself")
    if checks.switch("both_ways", given.both_ways):
        sources, targets, volumes = (
            np.append(sources, targets),
            np.append(targets, sources),
            np.tile(volumes, 2),
        )
    kept = (sources != targets) & (volumes > 0)
    if not kept.any():
        raise InputError("there is no traffic: no demand between two nodes has a volume above 0")
    keys, place = np.unique(
        sources[kept].astype(np.int64) * network.node_count + targets[kept], return_inverse=True
    )
    pairs = Pairs(
        ints(keys // network.node_count), ints(keys % network.node_count), np.full(len(keys), np.nan)
    )
    return Demands(pairs, floats(np.bincount(place, volumes[kept])), rows.unit)


def _rows(network: Network, asked: parts.LoadQuestion, notes: list[str]) -> _Rows:
    given, volume = asked.traffic.traffic, asked.traffic.volume
    columns: dict[str, Column]
    if isinstance(given, str | os.PathLike | Frame):
        table = read_demands(open_traffic(given, network, notes), notes)
        body, columns = table.table.body, table.columns
        names, title = (table.sources, table.targets), volume_title(table) if volume is None else ""

        def place(row: int) -> str:
            return f"{body.name}, {body.place(row)}"

    else:
        names, columns, title = *_listed(network, given, asked), "volume"

        def place(row: int) -> str:
            return f"demand {row + 1}"

    sources, targets = (_nodes(network, each, place) for each in names)
    expression = title if volume is None else volume
    if isinstance(expression, str) and expression in columns:
        volumes = _amounts(columns[expression], expression, place)
    else:
        pairs = Pairs(sources, targets, np.full(len(sources), np.nan))
        volumes = pair_formula("volume", network, pairs, expression, columns, notes).both_ways()[0]
    return _Rows(sources, targets, volumes, unit_of("volume", expression, columns), place)


def _listed(
    network: Network, given: object, asked: parts.LoadQuestion
) -> tuple[tuple[list[str], list[str]], dict[str, Column]]:
    if given is None:
        if not (checks.switch("demands", asked.pairs.demands) or network.demand_volumes):
            raise InputError("load needs traffic: give --traffic FILE, or --demands for the network's own")
        if not network.demands or not (network.demand_volumes or asked.traffic.volume is not None):
            lacking = "volumes for its demands" if network.demands else "demands of its own"
            raise InputError(f"the network has no {lacking}; give --traffic FILE")
        columns = {"volume": floats(network.demand_volumes)} if network.demand_volumes else {}
        return ([each[0] for each in network.demands], [each[1] for each in network.demands]), columns
    if isinstance(given, Mapping) or not isinstance(given, Iterable):
        raise InputError(f"traffic must be a table, or a list such as [('a', 'b', 10)], not {quoted(given)}")
    sources, targets, volumes = [], [], []
    for row, each in enumerate(given, 1):
        if not isinstance(each, list | tuple) or len(each) != 3:
            raise InputError(f"demand {row}: expected (source, target, volume), not {quoted(each)}")
        sources.append(str(each[0]))
        targets.append(str(each[1]))
        volumes.append(checks.number(f"demand {row}: the volume", each[2]))
    return (sources, targets), {"volume": floats(volumes)}


def _nodes(network: Network, names: list[str], place: Callable[[int], str]) -> IntArray:
    find, nodes = cache(network.find), list[int]()
    try:
        nodes.extend(map(find, names))
    except InputError as error:
        raise InputError(f"{place(len(nodes))}: {error}") from None
    return ints(nodes)


def _amounts(column: Column, title: str, place: Callable[[int], str]) -> FloatArray:
    if not is_text(column):
        return column
    words = {word for word in column if word and not is_gap(word)}
    numbers: Mapping[str, float | None] = {word: parse_number(word) for word in words}
    numbers, unit = in_one_unit(words, title) or (numbers, None)
    for row, word in enumerate(column):
        if word in words and numbers[word] is None and in_one_unit([word], title) is None:
            raise InputError(
                f"{place(row)}: the volume {quoted(word)} is no number, and no rate such as 400 Mbps"
            )
    if None in numbers.values() or (unit and bits_per_second(unit) is None):
        raise InputError(f"{place(0)}: give every volume in {quoted(title)} a rate such as Mbps, or none")
    return np.array([numbers.get(word) for word in column], np.float64)


def pose_traffic(network: Network, asked: parts.LoadQuestion, notes: list[str]) -> PosedTraffic:
    demands, measure = read_traffic(network, asked, notes), asked.measure

    policy = policy_of(network, asked.policy, notes)
    if measure.routing is not None and measure.length is None:
        asked = asked.but(length="1")  # no length matters here, so no note should ask for one
    question = pose_pairs(policy, demands.pairs, asked, {"pairs": None})
    if question.routing is None:
        # Lengths tie by the same rule as metrics do. Only routers heed the overload bit.
        routing = pose_routing(policy, "1" if measure.length is None else measure.length, "length")[0]
        intact = replace(
            question.intact or question, routing=replace(routing, carries_transit=np.ones_like(policy.nodes))
        )
        question = intact.with_outages(question.outages)
    capacities, unit, saved = pose_capacity(policy, asked.capacity.capacity)
    volumes, limit = demands.volumes, asked.capacity.max_utilization
    if unit and demands.unit:
        volumes = volumes * demands.unit / unit
    elif (only := unit or demands.unit) and (demands.unit or not isinstance(asked.traffic.traffic, tuple)):
        lacking, having = ("traffic", "capacity") if unit else ("capacity", "traffic")
        notes.append(
            Caveat(f"the {lacking} has no unit, and is taken in {rate_name(only)} like the {having}")
        )
    limit = 1.0 if limit is None else checks.number("max-utilization", limit, least=1e-9, most=1e9)
    if limit > 10:
        raise InputError(f"max-utilization is a fraction, so {figure(limit)}% is {figure(limit / 100)}")
    if math.fsum(volumes.tolist()) / min(each.min(initial=np.inf) for each in capacities) > 1e200:
        raise InputError("the traffic is more than 1e200 times the least capacity")
    ids, pairs = np.array(network.node_ids, object), demands.pairs
    listed = zip(ids[pairs.sources].tolist(), ids[pairs.targets].tolist(), volumes.tolist(), strict=True)
    query = {"traffic": tuple(listed), "capacity": saved, "max_utilization": limit}
    return PosedTraffic(
        question,
        volumes,
        capacities,
        limit,
        unit or demands.unit,
        flag_of(policy.scope("node"), "lan"),
        query,
    )
