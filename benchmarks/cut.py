"""`cut` beside the same lazy loop in plain Python; under short time limits; and on sparse networks."""

import sys
from collections.abc import Iterator
from functools import partial
from itertools import product

from instances import PublicData, as1, er1, h1, rl1
from measuring import in_turn, peak_megabytes, require_same
from plain_cut import plain_cut
from table import Row, duration, faster

from pathproof import CutResult, Network, cut, read, verify

ENDS_MAY_FAIL = {"allow_endpoints": True}
# The network, the count of pairs, the threshold, other options, and the cheapest cut known.
LARGE = [
    (er1, 1, 7, {}, 15),
    (er1, 1, 9, {}, 36),
    (er1, 1, 11, {}, 51),
    (er1, 1, 13, {}, 67),
    (er1, 100, 6, {"remove": "links"}, 715),
    (rl1, 1000, 4, ENDS_MAY_FAIL, 108),
    (rl1, 2000, 4, ENDS_MAY_FAIL, 183),
    (h1, 2000, 10, ENDS_MAY_FAIL, 333),
    (as1, 1000, 6, ENDS_MAY_FAIL, 598),
    (rl1, 2000, 6, ENDS_MAY_FAIL, 833),
]
SEEDS = range(4)


def checked_cut(network: Network, *pairs: list[tuple[str, str]], **question: object) -> CutResult:
    answer = cut(network, *pairs, **question)
    if answer.value is None or not verify(network, answer).valid:
        sys.exit(f"no valid cut for {question}")
    return answer


def proven_value(
    network: Network, pairs: list[tuple[str, str]], threshold: float, **options: bool
) -> float | None:
    answer = cut(network, pairs, threshold=threshold, length="length", **options)
    return answer.value if answer.status == "optimal" else None


def solve_h1() -> float | None:
    return proven_value(*h1(), 10, **ENDS_MAY_FAIL)


def beside_plain_python() -> Iterator[Row]:
    network, pairs = er1()
    for threshold in (7, 9, 11, 13):
        question, title = (network, pairs[:1], threshold), f"er1, 1 pair, T = {threshold}"
        (ours, theirs), values = in_turn([partial(proven_value, *question), partial(plain_cut, *question)], 5)
        require_same(title, *values)
        yield faster(title, ours, "plain Python", theirs, 50 if threshold == 13 else None)


def in_a_hurry() -> Iterator[Row]:
    excess, proven = [], 0
    for make, count, threshold, options, best in LARGE:
        network, pairs = make()
        question = {"threshold": threshold, "length": "length", **options}
        answer = checked_cut(network, pairs[:count], **question, time_limit=5)
        if answer.bound > best:
            sys.exit(f"{make.__name__}: the bound {answer.bound} exceeds a known cut of {best}")
        excess.append(answer.value / best - 1)
        proven += answer.status == "optimal"
    cells = f"{proven} proven", "the best known", f"at worst {max(excess):.1%} over"
    yield Row(f"{len(LARGE)} questions on er1, rl1, h1 and as1, 5 s each", *cells, "5%", max(excess) <= 0.05)
    answer = checked_cut(*rl1(), threshold=6, length="length", **ENDS_MAY_FAIL, time_limit=30)
    found = f"cost {answer.value:g}, bound {answer.bound:g}"
    yield Row("rl1, 2,000 pairs, T = 6, 30 s", found, target="835", met=answer.value <= 835)


def sparse(title: str, network: Network, length: str) -> Row:
    answers = [
        checked_cut(network, random_pairs=12, length=length, stretch=stretch, remove=remove, seed=seed)
        for stretch, remove, seed in product((1.15, 1.5), ("links", "nodes"), SEEDS)
    ]
    proven = sum(answer.status == "optimal" for answer in answers)
    return Row(
        f"{title}, 12 pairs, stretch 1.15 and 1.5, links and nodes, {len(SEEDS)} draws",
        f"slowest {duration(max(answer.seconds for answer in answers))}",
        result=f"{proven} of {len(answers)} proven",
        target="all",
        met=proven == len(answers),
    )


def rows(data: PublicData) -> Iterator[Row]:
    yield from beside_plain_python()
    value, megabytes = peak_megabytes(solve_h1)
    found = f"{'proven' if value else 'not proven'}, {megabytes:.0f} MB"
    yield Row("h1, 2,000 pairs, T = 10, in a fresh process", found, target="1 GB", met=megabytes < 1000)
    yield from in_a_hurry()
    for name in ("backbone/europe", "backbone/world"):
        yield sparse(name, read(f"topohub:{name}"), "dist")
    if path := data.find("rome99.gr"):
        yield sparse("rome99", read(path), "weight")
