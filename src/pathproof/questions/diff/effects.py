"""What a change does to pairs and to loads, by asking `whatif` and `utilization` of both networks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pathproof.model.result import Result
from pathproof.questions.diff.matching import Matching
from pathproof.questions.diff.result import Filled, Moved
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.questions.utilization.result import is_over
from pathproof.questions.utilization.solve import solve as solve_utilization
from pathproof.questions.whatif.question import WhatIfQuestion
from pathproof.questions.whatif.solve import solve as solve_whatif
from pathproof.support.errors import InputError

_MEASURE = ("length", "loss", "routing")
_OF_PAIRS = ("pairs", "demands", "all_pairs", "pairs_where", "pair_ends", "threshold", "stretch", "margin")
_OF_LOAD = ("traffic", "demands", "volume", "both_ways", "scale", "capacity", "max_utilization")
_SAME = 1e-9


@dataclass
class Basis:
    """What the effects rest on."""

    query: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)

    def add(self, answer: Result, *options: str) -> None:
        self.query |= {name: answer.query[name] for name in options if answer.query.get(name) is not None}
        self.notes += answer.notes
        self.caveats += answer.caveats


def _asked(given: Mapping[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    return {name: given[name] for name in names} | {"time_limit": None}


def _is_any_given(given: Mapping[str, Any], names: tuple[str, ...]) -> bool:
    return any(given[name] is not None and given[name] is not False for name in names)


def moved(matching: Matching, given: Mapping[str, Any], basis: Basis) -> tuple[Moved, ...] | None:
    if not _is_any_given(given, _OF_PAIRS):
        if _is_any_given(given, _MEASURE) and not _is_any_given(given, _OF_LOAD):
            raise InputError("--length, --loss and --routing are about pairs or traffic; give those too")
        return None
    first = solve_whatif(matching.old, WhatIfQuestion.of(_asked(given, (*_MEASURE, *_OF_PAIRS, "unit"))))
    earlier = [((pair.source, pair.target), pair) for pair in first.pairs]
    if given["all_pairs"]:  # the two directions were alike, and need not stay so
        listed = {ends for ends, _ in earlier}
        earlier += [(ends[::-1], pair) for ends, pair in earlier if ends[::-1] not in listed]
    known = set(matching.new.node_ids)
    asked = dict.fromkeys((*ends, pair.threshold) for ends, pair in earlier if known.issuperset(ends))
    later = {}
    if asked:
        pairs = [each if each[2] is not None else each[:2] for each in asked]
        second = solve_whatif(matching.new, WhatIfQuestion.of(_asked(given, _MEASURE) | {"pairs": pairs}))
        later = {(pair.source, pair.target, pair.threshold): pair for pair in second.pairs}
        basis.add(second)
    basis.add(first, *_MEASURE, *_OF_PAIRS, "unit")
    found = []
    for ends, pair in earlier:
        now = later[(*ends, pair.threshold)] if known.issuperset(ends) else None
        after, is_broken = (now.after, bool(now.broken)) if now else (None, True)
        if is_broken != pair.broken or _differ(pair.after, after):
            found.append(Moved(*ends, pair.threshold, pair.after, after, bool(pair.broken), is_broken))
    return tuple(sorted(found, key=lambda pair: (not pair.broken, pair.was_broken, pair.source, pair.target)))


def _differ(old: float | None, new: float | None) -> bool:
    return old != new if old is None or new is None else abs(new - old) > _SAME * max(old, new)


def filled(matching: Matching, given: Mapping[str, Any], basis: Basis) -> tuple[Filled, ...] | None:
    if not _is_any_given(given, tuple(name for name in _OF_LOAD if name != "demands")):
        return None
    asked = UtilizationQuestion.of(_asked(given, ("length", "routing", *_OF_LOAD)) | {"up_to": 0})
    old, new = (solve_utilization(network, asked) for network in (matching.old, matching.new))
    basis.add(old)
    basis.add(new, "length", "routing", "capacity", "max_utilization", "scale")
    if _differ(old.lost, new.lost):
        basis.notes.append(f"the volume that has no route went from {old.lost:g} to {new.lost:g}")
    renamed = dict(zip(matching.old.node_ids, matching.new_ids, strict=True))
    earlier = {(arc.link, renamed[arc.source]): arc.utilization for arc in old.arcs}
    found = []
    for arc in new.arcs:
        before = earlier.get((matching.links.get(arc.link, -1), arc.source))
        is_fuller = before is None or is_over(arc.utilization, before)
        if is_fuller and is_over(arc.utilization, given["max_utilization"] or 1):
            found.append(Filled(arc.link, arc.source, arc.target, before, arc.utilization))
    return tuple(found)
