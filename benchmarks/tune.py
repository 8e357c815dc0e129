"""The greatest utilization that new metrics reach on REPETITA's networks, beside the flow bound."""

from collections.abc import Iterator

from instances import PublicData
from table import Row, duration

from pathproof import read, tune

# Each with its count of failures and the value to reach.
STUDIES = [
    ("Geant2012", 0, 0.91),
    ("Uninett2010", 0, 0.91),
    ("rf1755_real_hard", 0, 0.91),
    ("rf1221_real_hard", 0, 0.91),
    ("rf3967_real_hard", 0, 0.954),
    ("rf3257_real_hard", 0, 0.955),
    ("rf6461_real_hard", 0, 1.0),
    ("rf1239_real_hard", 0, 0.941),
    ("Geant2012", 1, 1.4),
]


def rows(data: PublicData) -> Iterator[Row]:
    for name, up_to, target in STUDIES:
        if path := data.find(f"{name}.graph"):
            asked = {"demands": True, "routing": "weight", "per_direction": True, "remove": "links"}
            answer = tune(read(path, two_way=True), **asked, up_to=up_to)
            gap = "proven" if answer.status == "optimal" else f"gap {answer.value / answer.bound - 1:.2%}"
            yield Row(
                name.partition("_")[0] + (", N-1" if up_to else ""),
                f"{answer.value:.4f} with {len(answer.changes)} changes, {duration(answer.seconds)}; "
                f"{answer.curve[3].value:.3f} with 10",
                f"today: {answer.before:.3f}; flow bound: {answer.floor:.4f}",
                gap,
                f"{target:g}",
                answer.value <= target,
            )
