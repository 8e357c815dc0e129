"""Pairs as a caller gives them, and as arrays."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from pathproof.formats.tables.frames import Frame
from pathproof.model.network import Network
from pathproof.model.result import PairOutcome
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, where
from pathproof.support.columnar import looked_up, numbers
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath
from pathproof.support.rows import Rows
from pathproof.support.text import counted, first_few, quoted

PairsGiven: TypeAlias = Iterable[Sequence[Any]] | FilePath | Frame
ChangesGiven: TypeAlias = Iterable[Any] | FilePath | Frame
TrafficGiven: TypeAlias = PairsGiven


@dataclass(frozen=True)
class Pairs:
    sources: IntArray
    targets: IntArray
    thresholds: FloatArray
    """NaN where a pair has none of its own."""
    stand_for_both_ways: bool = False
    """Whether they are all pairs, each listed once because the way back is the same question."""

    def __len__(self) -> int:
        return len(self.sources)

    def take(self, places: IntArray) -> "Pairs":
        return Pairs(self.sources[places], self.targets[places], self.thresholds[places])

    def describe(self, network: Network, pair: int) -> str:
        return " to ".join(quoted(network.name(nodes[pair])) for nodes in (self.sources, self.targets))

    def check_limit(
        self,
        network: Network,
        threshold: float | None,
        stretch: float | None,
        notes: list[str],
        *,
        is_needed: bool,
    ) -> None:
        """A pair has its own limit, or just one of these."""
        is_lacking = np.isnan(self.thresholds)
        own = len(self) - int(np.count_nonzero(is_lacking))
        if threshold is not None and stretch is not None:
            raise InputError("give a threshold or a stretch, not both; a margin goes with a stretch")
        if threshold is None and stretch is None:
            lacking = where(is_lacking if own else is_lacking[:1])
            if lacking.size and is_needed:
                which = (
                    f"the pair {self.describe(network, lacking[0])} has no threshold"
                    if own
                    else "there is no limit"
                )
                raise InputError(f"{which}: give --threshold, --stretch, or a threshold for each pair")
            if lacking.size and own:
                listed = first_few((self.describe(network, pair) for pair in lacking), len(lacking), few=3)
                notes.append(
                    f"there is no limit for {counted(len(lacking), 'pair')}, so any route will do: {listed}"
                )
        elif own:
            notes.append(
                f"the limit given does not apply to {counted(own, 'pair')} with a threshold of its own"
            )

    def all_thresholds(
        self, threshold: float | None, stretch: float | None, margin: float, before: FloatArray
    ) -> FloatArray:
        """Each pair's own, or else the common one. NaN if there is no route to stretch."""
        if stretch is None:
            common = np.full(len(self), np.nan if threshold is None else threshold)
        else:
            common = stretch * np.where(np.isfinite(before), before, np.nan) + margin
        return np.where(np.isnan(self.thresholds), common, self.thresholds)

    def outcomes(
        self,
        network: Network,
        thresholds: FloatArray,
        before: FloatArray,
        after: FloatArray,
        notes: list[str],
    ) -> tuple[PairOutcome, ...]:
        """A distance that is not finite stands for no route; pairs that never had one get a note."""
        self.note_apart(network, ~np.isfinite(before), notes)
        figures = [
            [number if math.isfinite(number) else None for number in column.tolist()]
            for column in (thresholds, before, after)
        ]
        return tuple(
            PairOutcome(network.node_ids[source], network.node_ids[target], *numbers)
            for source, target, *numbers in zip(self.sources, self.targets, *figures, strict=True)
        )

    def note_apart(self, network: Network, is_apart: BoolArray, notes: list[str]) -> None:
        if len(apart := where(is_apart)):
            listed = first_few((self.describe(network, pair) for pair in apart), len(apart), few=3)
            notes.append(f"no route exists to begin with for {counted(len(apart), 'pair')}: {listed}")

    def as_long_query(self, network: Network) -> Sequence[tuple[Any, ...]]:
        """The same as `as_query`, without an object for each pair."""
        ends = {"source": self.sources, "target": self.targets}
        fields = {name: looked_up(nodes, network.node_ids) for name, nodes in ends.items()}
        return Rows(tuple, len(self), {**fields, "threshold": numbers(self.thresholds)}).settled()

    def as_query(self, network: Network) -> list[tuple[Any, ...]]:
        ids, columns = (
            network.node_ids,
            (each.tolist() for each in (self.sources, self.targets, self.thresholds)),
        )
        return [
            (ids[source], ids[target]) if math.isnan(own) else (ids[source], ids[target], own)
            for source, target, own in zip(*columns, strict=True)
        ]
