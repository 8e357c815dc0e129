"""The flags of assess, sweep and generate."""

import argparse

from pathproof.cli.shared_flags import (
    Commands,
    add_command,
    add_cut_options,
    add_failures,
    add_family,
    add_outputs,
    add_pairs,
    add_policy,
    add_seed,
    add_solving,
    list_of,
)

_MODELS = {
    "erdos-renyi": "links placed uniformly at random",
    "waxman": "each node joins earlier ones, the nearer the likelier",
    "preferential": "each node joins earlier ones in proportion to their degree",
    "two-level": "Waxman systems, joined by a Waxman network",
}


def add_studies(commands: Commands) -> None:
    _add_assess(
        add_command(
            commands, "assess", "NETWORK PAIRS LIMIT", "report how few failures break each pair, and all"
        )
    )
    _add_sweep(
        add_command(
            commands, "sweep", "NETWORK PAIRS LIMITS", "run cut over limits, pair sets, methods and seeds"
        )
    )
    _add_generate(add_family(commands, "generate", "model", "write a random network, or random pairs"))


def _add_tasks(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    add_policy(parser)
    group = add_solving(parser)
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, not on local cores")
    return group


def _add_assess(parser: argparse.ArgumentParser) -> None:
    add_outputs(parser, "write the page; a name that ends in .json gets the JSON")
    add_pairs(parser)
    add_failures(parser).add_argument(
        "--require", type=int, metavar="N", help="exit 1 if fewer than N failures break some pair"
    )
    add_seed(_add_tasks(parser))


def _add_sweep(parser: argparse.ArgumentParser) -> None:
    add_outputs(parser, "the CSV table; runs that it holds are not run again")
    numbers, counts = list_of(float, "numbers"), list_of(int, "whole numbers")
    group = parser.add_argument_group("PAIRS, any of these; each file and each count is a pair set")
    group.add_argument(
        "--pair", dest="pairs", nargs=2, action="append", metavar=("S", "T"), help="repeatable"
    )
    group.add_argument("--pairs", dest="pair_sets", action="append", metavar="FILE", help="repeatable")
    group.add_argument("--demands", action="store_true", help="the network's own demands")
    group.add_argument("--random-pairs", type=counts, metavar="N,N,...", help="drawn anew for each seed")
    group.add_argument("--pair-ends", nargs=2, metavar=("FROM", "TO"), help="the end columns of --pairs")
    limits = parser.add_argument_group("LIMITS").add_mutually_exclusive_group(required=True)
    limits.add_argument("--thresholds", "--threshold", type=numbers, metavar="T,T,...")
    limits.add_argument("--stretches", "--stretch", type=numbers, metavar="F,F,...")
    question, group = add_failures(parser), _add_tasks(parser)
    group.add_argument(
        "--methods", "--method", type=list_of(str, "names"), metavar="M,M,...", help="(default: exact)"
    )
    group.add_argument("--seeds", "--seed", type=counts, metavar="N,N,...", help="(default: 0)")
    add_cut_options(question, group)


def _add_generate(models: Commands) -> None:
    for model, summary in _MODELS.items():
        parser = add_command(models, model, "NODES LINKS -o FILE", summary)
        parser.add_argument("node_count", type=int, metavar="NODES", help="how many")
        parser.add_argument("link_count", type=int, metavar="LINKS", help="how many")
        if model == "two-level":
            parser.add_argument("--systems", type=int, required=True, metavar="N", help="how many")
        parser.add_argument("-o", "--output", required=True, metavar="FILE", help="such as net.csv")
        parser.add_argument("--to", metavar="graphml|gml|json|csv", help="(default: by the suffix of FILE)")
        add_seed(parser)
    parser = add_command(
        models, "pairs", "NETWORK COUNT -o FILE", "pairs of a network, at random or by degree"
    )
    parser.add_argument("count", type=int, metavar="COUNT", help="how many")
    parser.add_argument("--draw", metavar="RR|HH|HL|LL", help="ends of any, high or low degree (default: RR)")
    parser.add_argument(
        "--zeta",
        type=float,
        metavar="Z",
        help="high is Z times the greatest degree, low 1 - Z (default: 0.5)",
    )
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="a CSV file for --pairs")
    add_seed(parser)
