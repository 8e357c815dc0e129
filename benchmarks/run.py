"""Run pathproof beside its peers, check that their answers agree, and print one table."""

import argparse
from importlib import import_module
from pathlib import Path

import table
from instances import PublicData

PARTS = [
    "start",
    "read",
    "search",
    "cut",
    "evaluation",
    "degrade",
    "route",
    "seclude",
    "survey",
    "scale",
    "utilization",
    "areas",
    "worst",
    "availability",
    "tune",
    "protect",
    "proofs",
    "outside",
    "tor",
    "growth",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument(
        "--data", type=Path, metavar="FOLDER", help="holds the public data files, at any depth"
    )
    parser.add_argument("--write", action="store_true", help="put the rows into docs/benchmarks.md")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"no part is named {min(unknown)}")
    if given.write and given.data is None:
        parser.error("--write needs --data, or rows would be lost")
    data = PublicData(given.data, required=given.write)
    print(table.machine(), "", *table.HEADER, sep="\n")
    for part in given.parts or PARTS:
        lines = []
        for row in import_module(part).rows(data):
            lines.append(row.line(part))
            print(lines[-1], flush=True)
        if given.write:
            table.write({part: lines}, PARTS)


if __name__ == "__main__":
    main()
