"""What load adds to an assessment: to its requirement, its comparison with a baseline, and its tests."""

from collections import Counter
from collections.abc import Iterator, Sequence

from pathproof.model.tables import Case
from pathproof.questions.assess.findings import Findings
from pathproof.questions.utilization.result import ArcLoad, UtilizationResult, is_over
from pathproof.support.text import counted


def both(pairs: bool | None, load: bool | None) -> bool | None:
    return False if False in (pairs, load) else None if None in (pairs, load) else True


def passes_with_load(found: Findings) -> bool | None:
    if found.require is None or found.utilization is None:
        return found.passed
    return both(found.passed, found.utilization._passes(found.require))


def _keyed(arcs: Sequence[ArcLoad]) -> dict[tuple[str, str, int], int]:
    """Parallel links are told apart by their order, since the indices may have moved."""
    seen, keys = Counter[tuple[str, str]](), dict[tuple[str, str, int], int]()
    for place, arc in sorted(enumerate(arcs), key=lambda each: each[1].link):
        keys[arc.source, arc.target, seen[arc.source, arc.target]] = place
        seen[arc.source, arc.target] += 1
    return keys


def worse_arcs(old: UtilizationResult | None, new: UtilizationResult | None) -> tuple[int, ...]:
    """Those that are over, and were not in the baseline, or only after more failures, or by less."""
    if old is None or new is None:
        return ()
    earlier, worse = _keyed(old.arcs), []
    for key, place in _keyed(new.arcs).items():
        now, was = new.arcs[place], old.arcs[earlier[key]] if key in earlier else None
        if now.over_at is not None and (
            was is None or was.over_at is None or now.over_at < was.over_at or is_over(now.worst, was.worst)
        ):
            worse.append(place)
    return tuple(sorted(worse))


def _outcomes(found: Findings, load: UtilizationResult, worse: Sequence[int] | None) -> list[bool | None]:
    """By arc. With `worse`, only those count against it, and only as far as any requirement is about them."""
    require = found.require or load.query["up_to"] + 1
    if worse is None:
        return [load._passes(require, arc) for arc in load.arcs]
    # An arc that is over in the baseline too may yet turn out worse, unless the study was finished.
    others, against = True if load.status == "optimal" else None, set(worse)
    return [
        False if place in against and load._passes(require, arc) is False else others
        for place, arc in enumerate(load.arcs)
    ]


def gate_with_load(found: Findings, worse: Sequence[int], pairs: bool | None) -> bool | None:
    outcomes = _outcomes(found, found.utilization, worse) if found.utilization else []
    return both(pairs, False if False in outcomes else None if None in outcomes else True)


def cases(found: Findings, worse: Sequence[int] | None) -> Iterator[Case]:
    if load := found.utilization:
        yield from map(load._case, load.arcs, _outcomes(found, load, worse))


def verdict(found: Findings) -> list[str]:
    if found.utilization is None:
        return []
    lines = found.utilization._verdict()
    if found.baseline:
        count = len(found.baseline.worse_arcs)
        lines.append(
            f"Since the baseline, {counted(count, 'link direction')} {'is' if count == 1 else 'are'} "
            "newly over, or over by more."
        )
    return lines
