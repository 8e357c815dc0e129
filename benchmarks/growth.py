"""`route` and `cut` on a million nodes and five million links, and on a tenth of that."""

import time
from collections.abc import Iterator
from functools import partial

from instances import PublicData
from measuring import peak_megabytes
from table import Row, duration, times

from pathproof import Network, Result, cut, draw_pairs, generate, route

PAIR_COUNT = 100


def routes(network: Network) -> list[Result]:
    return [
        route(network, *pair, minimize="sum(link.length)", k=10) for pair in draw_pairs(network, PAIR_COUNT)
    ]


def one_cut(network: Network) -> list[Result]:
    return [cut(network, draw_pairs(network, PAIR_COUNT), stretch=1.15, length="length")]


QUESTIONS = {"`route`, the 10 best for each of 100 pairs": routes, "`cut`, 100 pairs, stretch 1.15": one_cut}


def ask(model: str, node_count: int, question: str) -> tuple[float, bool]:
    network = generate(model, node_count, 5 * node_count)
    started = time.perf_counter()
    answers = QUESTIONS[question](network)
    return time.perf_counter() - started, all(answer.status == "optimal" for answer in answers)


def rows(_: PublicData) -> Iterator[Row]:
    for model in ("preferential", "erdos-renyi"):
        for question in QUESTIONS:
            ((seconds, proven), megabytes), ((tenth_seconds, _), tenth_megabytes) = (
                peak_megabytes(partial(ask, model, count, question)) for count in (1_000_000, 100_000)
            )
            yield Row(
                f"{question}; {model}, 5 million links",
                f"{'proven' if proven else 'not proven'}, {duration(seconds)}, {megabytes:,.0f} MB",
                f"a tenth: {duration(tenth_seconds)}, {tenth_megabytes:,.0f} MB",
                f"{times(seconds / tenth_seconds)} the time, {times(megabytes / tenth_megabytes)} the memory",
                "60 s, 4 GB",
                seconds <= 60 and megabytes < 4000,
            )
