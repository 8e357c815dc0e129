"""`cut` beside the same lazy loop in plain Python, and its memory on a large network."""

from functools import partial

from instances import er1, h1
from measuring import compare, header, peak_megabytes, row
from plain_cut import plain_cut

from pathproof import Network, cut


def proven_value(
    network: Network, pairs: list[tuple[str, str]], threshold: float, **options: bool
) -> float | None:
    answer = cut(network, pairs, threshold=threshold, length="length", **options)
    return answer.value if answer.status == "optimal" else None


def solve_h1() -> float | None:
    return proven_value(*h1(), 10, allow_endpoints=True)


def main() -> None:
    header("question", "optimum", "peak memory")
    value, megabytes = peak_megabytes(solve_h1)
    row("h1, 2,000 pairs, T = 10", f"{value:g}" if value else "not proven", f"{megabytes:.0f} MB")

    header("question", "optimum", "pathproof", "plain Python", "ratio")
    network, pairs = er1()
    for threshold in (7, 9, 11, 13):
        question = network, pairs[:1], threshold
        compare(
            f"er1, 1 pair, T = {threshold}", partial(proven_value, *question), partial(plain_cut, *question)
        )


if __name__ == "__main__":
    main()
