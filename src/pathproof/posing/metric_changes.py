"""Other metrics than the network has: `--set-metric`, `--changes` and `--drain`."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, is_dataclass
from typing import Any

import numpy as np

from pathproof.formats.side_tables import open_changes
from pathproof.formats.tables.change_table import read_changes
from pathproof.formats.tables.frames import Frame
from pathproof.model.assumptions import Caveat
from pathproof.model.columns import parse_number
from pathproof.model.link_ids import link_ids
from pathproof.model.metrics import protocol_of
from pathproof.model.network import BACK, Network, PlannedNetwork
from pathproof.posing import parts
from pathproof.posing.language.formula import Formula
from pathproof.posing.outages import listed
from pathproof.posing.policy import Policy
from pathproof.posing.routing import Overrides, flag_of
from pathproof.support import checks
from pathproof.support.arrays import FloatArray, flags_at, ints
from pathproof.support.errors import InputError
from pathproof.support.text import counted, figure, first_few, folded, quoted

# A link, and 0 for its direction from source to target or 1 for that back.
_Arc = tuple[int, int]


@dataclass(frozen=True)
class PosedChanges(Overrides):
    query: dict[str, Any]

    def as_rows(self, network: Network) -> list[dict[str, Any]]:
        """All the new metrics, as `changes` takes them."""
        return [_row(network, (link, back), self.metrics[back, link]) for link, back in _arcs(self.metrics)]


def metric_attribute(policy: Policy, routing: object, user: str) -> str:
    """The title of the attribute that `--routing` names."""
    if routing is None:
        raise InputError(f"{user} is about the routers' metrics; name those with --routing")
    titles = [title for title in policy.network.link_attributes if not title.endswith(BACK)]
    if isinstance(routing, str):
        for name in (routing, routing.strip().removeprefix("link.")):
            alike = [name] if name in titles else [title for title in titles if folded(title) == folded(name)]
            if len(alike) == 1:
                return alike[0]
    Formula("routing", routing, policy.scope("link")).both_ways()  # type: ignore[arg-type]
    raise InputError(f"{user} needs --routing to be the name of an attribute, not an expression")


def pose_changes(policy: Policy, asked: parts.PairQuestion) -> PosedChanges | None:
    """`set_metric` comes first, and then each table in turn."""
    given, routing, network = asked.metrics, asked.measure.routing, policy.network
    triples, names, tables = listed(given.set_metric), listed(given.drain), _tables(given.changes)
    if not (triples or names or tables):
        return None
    if routing is None and names:
        raise InputError("only routers can be drained; name their metrics with --routing")
    try:
        drained = ints([network.find(name) for name in names])
    except InputError as error:
        raise InputError(f"--drain: {error}") from None
    query: dict[str, Any] = {"drain": list(map(str, names)) or None, "set_metric": None, "changes": None}
    metrics = np.full((2, network.link_count), np.nan)
    if triples or tables:
        editor = _Editor(
            policy, metric_attribute(policy, routing, "--set-metric" if triples else "--changes")
        )
        query["set_metric"] = [editor.set_between(each) for each in triples] or None
        rows = {(row["link"], row["source"]): row for table in tables for row in editor.apply(table)}
        query["changes"] = list(rows.values()) or None
        metrics = editor.metrics
    return PosedChanges(metrics, flags_at(drained, network.node_count), query)


def _tables(given: object) -> list[Any]:
    """Each is a file, a frame, or a list of changes."""
    if given is None or isinstance(given, str | os.PathLike | Frame):
        return [] if given is None else [given]
    if isinstance(given, Mapping) or not isinstance(given, Iterable):
        raise InputError(f"changes must be a table or a list of changes, not {quoted(given)}")
    items = list(given)
    if all(isinstance(each, str | os.PathLike | Frame) or _is_list_of_changes(each) for each in items):
        return [list(each) if isinstance(each, tuple) else each for each in items]
    return [items]


def _is_list_of_changes(given: object) -> bool:
    return isinstance(given, list | tuple) and all(
        isinstance(each, Mapping) or is_dataclass(each) for each in given
    )


def _arcs(metrics: FloatArray) -> list[_Arc]:
    return [(link, back) for link, back in np.argwhere(~np.isnan(metrics.T)).tolist()]


def _row(network: Network, arc: _Arc, metric: float) -> dict[str, Any]:
    ends = [network.node_ids[side[arc[0]]] for side in (network.sources, network.targets)]
    source, target = ends[::-1] if arc[1] else ends
    return {"link": arc[0], "source": source, "target": target, "metric": float(metric), "both_ways": False}


class _Editor:
    """Links that are only planned keep the metric that they were offered with."""

    def __init__(self, policy: Policy, attribute: str) -> None:
        network = policy.network
        self._network = network.existing if isinstance(network, PlannedNetwork) else network
        self._attribute, self._scope = attribute, policy.scope("link")
        self._protocol, self._is_lan = protocol_of(network, attribute), flag_of(policy.scope("node"), "lan")
        self._today = np.array(Formula("routing", attribute, self._scope).both_ways())
        self.metrics = np.full_like(self._today, np.nan)
        self._between: dict[tuple[int, int], list[_Arc]] = {}
        ends = zip(self._network.sources.tolist(), self._network.targets.tolist(), strict=True)
        for link, (source, target) in enumerate(ends):
            self._between.setdefault((source, target), []).append((link, 0))
            if not network.directed:
                self._between.setdefault((target, source), []).append((link, 1))

    def set_between(self, triple: object) -> list[Any]:
        """Returns it as it is saved."""
        if not (isinstance(triple, list | tuple) and len(triple) == 3):
            raise InputError(f"set_metric must be a list such as [('a', 'b', 10)], not {quoted(triple)}")
        try:
            metric = self._checked(triple[2])
            for arc in self._named({"source": triple[0], "target": triple[1], "metric": metric}):
                self.metrics[arc[::-1]] = metric
        except InputError as error:
            raise InputError(f"--set-metric: {error}") from None
        return [str(triple[0]), str(triple[1]), metric]

    def apply(self, table: Any) -> list[dict[str, Any]]:
        """A row for one direction beats one that only implies it. Returns the changes as they are saved."""
        found: dict[tuple[bool, _Arc], float] = {}
        stale = []
        for place, change in self._rows(table):
            try:
                for arc, (metric, is_stated) in self._named(change).items():
                    if found.setdefault((is_stated, arc), metric) != metric:
                        raise InputError("an earlier row gives this link another metric")
                    was = change.get("was") if is_stated and change.get("metric" + BACK) is None else None
                    if was is not None and self._present(arc) not in (was, metric):
                        stale.append(f"{place} expects {figure(was)} and finds {figure(self._present(arc))}")
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
        if stale:
            self._scope.note(
                Caveat(
                    f"{counted(len(stale), 'change')} may have been worked out for other metrics: "
                    f"{first_few(stale, len(stale), few=3)}"
                )
            )
        own = {arc: found[is_stated, arc] for is_stated, arc in sorted(found)}
        for arc, metric in own.items():
            self.metrics[arc[::-1]] = metric
        return [_row(self._network, arc, own[arc]) for arc in sorted(own)]

    def _present(self, arc: _Arc) -> float:
        new = self.metrics[arc[::-1]]
        return float(self._today[arc[::-1]] if np.isnan(new) else new)

    def _rows(self, table: Any) -> Iterator[tuple[str, Mapping[str, Any]]]:
        if not isinstance(table, list):
            notes: list[str] = []
            yield from read_changes(open_changes(table, self._network, notes), self._attribute, notes)
            for note in notes:
                self._scope.note(note)
            return
        for number, each in enumerate(table, 1):
            change = vars(each) if is_dataclass(each) else each
            if not (isinstance(change, Mapping) and {"source", "target", "metric"} <= change.keys()):
                raise InputError(f"change {number} must have a source, a target and a metric: {quoted(each)}")
            yield f"change {number}", change

    def _named(self, change: Mapping[str, Any]) -> dict[_Arc, tuple[float, bool]]:
        """Each arc's new metric, and whether the change names its direction."""
        source, target = (self._network.find(change[end]) for end in ("source", "target"))
        there, back = self._between.get((source, target), []), self._between.get((target, source), [])
        is_both = checks.switch("both_ways", change.get("both_ways") in (None, True) or change["both_ways"])
        back_metric = change.get("metric" + BACK)
        back = back if is_both or back_metric is not None else []
        if not (there or back):
            raise InputError(self._no_link(source, target))
        links = self._chosen(change, {link for link, _ in there + back})
        named = {}
        for arcs, tail, given, is_stated in (
            (back, target, change["metric"] if back_metric is None else back_metric, back_metric is not None),
            (there, source, change["metric"], True),
        ):
            for arc in arcs:
                if arc[0] in links and not (self._is_lan[tail] and self._today[arc[::-1]] == 0):
                    named[arc] = self._checked(given), is_stated
        if not named:
            raise InputError("the way out of a LAN has no metric; change that of the way in")
        return named

    def _no_link(self, source: int, target: int) -> str:
        one, other = (quoted(self._network.name(node)) for node in (source, target))
        if (target, source) in self._between:
            return f"no link leads from {one} to {other}"
        for tail, lan in self._between:
            if tail == source and self._is_lan[lan] and (lan, target) in self._between:
                name = quoted(self._network.name(lan))
                return f"{one} and {other} meet on the LAN {name}; change each one's link to that"
        return f"no link joins {one} and {other}"

    def _chosen(self, change: Mapping[str, Any], links: set[int]) -> set[int]:
        """An id is trusted before an index, which a new dump may shift."""
        ids, own, index = link_ids(self._network), change.get("id"), change.get("link")
        if own is None and index is None:
            return links
        by_id = [{link for link in links if ids and ids[link] == str(name)} for name in (own, index)]
        by_index = {link for link in links if str(link) == str(index).removesuffix(".0")}
        if own is not None and ids and not by_id[0]:
            raise InputError(f"no link between these two has the id {quoted(own)}")
        if not (chosen := (by_id[0] & by_index) or by_id[0] or by_index or by_id[1]) and len(links) > 1:
            raise InputError(
                f"{len(links):,} links join these two, and none is {quoted(own if index is None else index)}"
            )
        return chosen or links

    def _checked(self, given: object) -> float:
        if given is None:
            raise InputError("the metric is missing")
        if isinstance(given, str):  # as the command line gives it
            given = given if parse_number(given) is None else parse_number(given)
        metric = checks.number("the metric", given, most=1e100)
        if metric == 0:
            raise InputError("a metric must be above 0")
        if self._protocol and (metric % 1 or metric > self._protocol.most_metric):
            raise InputError(
                f"a metric in {self._protocol.name} is a whole number from 1 to "
                f"{self._protocol.most_metric:,}, not {figure(metric)}"
            )
        return metric
