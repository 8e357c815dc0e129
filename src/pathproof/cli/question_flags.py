"""The flags of the commands that read, ask and verify."""

import argparse

from pathproof.cli.shared_flags import (
    Commands,
    add_command,
    add_cut_options,
    add_failures,
    add_outputs,
    add_pairs,
    add_policy,
    add_seed,
    add_solving,
)


def add_questions(commands: Commands) -> None:
    for name, usage, summary, add_flags in (
        ("info", "", "show what was understood of a network", None),
        ("convert", " OUTPUT", "write a network as GraphML, GML, node-link JSON or CSV", _add_convert),
        ("cut", " PAIRS LIMIT", "find the cheapest failures that put every pair over its limit", _add_cut),
        (
            "degrade",
            " PAIRS LIMIT",
            "find the least slow-down that brings every pair to its limit",
            _add_degrade,
        ),
        ("route", " SOURCE TARGET", "find the best routes that obey a policy", _add_route),
        ("seclude", " TERMINAL...", "find the route or tree that the fewest nodes overhear", _add_seclude),
        ("verify", " RESULT.json", "check a saved answer against the network", _add_verify),
    ):
        parser = add_command(commands, name, f"NETWORK{usage}", summary)
        if add_flags:
            add_flags(parser)


def _add_convert(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", nargs="?", default=None, metavar="OUTPUT", help="such as net.graphml.gz")
    parser.add_argument("-o", "--output", metavar="OUTPUT", help="the same, as a flag")
    parser.add_argument("--to", metavar="graphml|gml|json|csv", help="(default: by the suffix of OUTPUT)")
    parser.add_argument("--answer", metavar="RESULT.json", help="mark a saved answer on the nodes and links")


def _add_verify(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("result", metavar="RESULT.json", help="an answer saved by --output or --json")


def _add_common(parser: argparse.ArgumentParser, methods: str) -> argparse._ArgumentGroup:
    """What every question takes. Returns the group for a method's own flags."""
    add_outputs(parser, "also save the answer as JSON, for verify")
    add_policy(parser)
    group = add_solving(parser)
    add_seed(group)
    group.add_argument("--method", metavar="NAME", help=methods)
    return group


def _add_cut(parser: argparse.ArgumentParser) -> None:
    add_pairs(parser).add_argument(
        "--confidence", type=float, metavar="C", help="break every route with confidence C or more"
    )
    question = add_failures(parser)
    add_cut_options(question, _add_common(parser, "exact (default), gen, fen, gest, gesta, opt or mincut"))


def _add_degrade(parser: argparse.ArgumentParser) -> None:
    add_pairs(parser)
    group = parser.add_argument_group("the question (E is an expression, such as 'ms * sqrt(effort)')")
    group.add_argument("--length", metavar="E", help="each link's length (default: 1)")
    group.add_argument("--response", metavar="E", help="what an effort adds to it (default: effort)")
    group.add_argument("--on", metavar="links|nodes", help="what is slowed (default: links)")
    group = _add_common(parser, "exact (default) or threshold")
    group.add_argument("--slack", type=float, metavar="S", help="threshold: stop S short (default: 1%% of T)")
    group.add_argument("--decay", type=float, metavar="D", help="threshold: how fast M falls (default: 0.1)")


def _add_route(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help="a node, by id or name")
    parser.add_argument("target", metavar="TARGET", help="another")
    group = parser.add_argument_group(
        "the question",
        "A GOAL is sum, product, min, max, mean, variance or distinct of an expression, such as "
        "'sum(link.ms)' or 'product(confidence)', or a weighted total of sums.",
    )
    goal = group.add_mutually_exclusive_group()
    goal.add_argument("--minimize", metavar="GOAL", help="(default: the count of links)")
    goal.add_argument("--maximize", metavar="GOAL")
    group.add_argument("-k", type=int, metavar="N", help="how many routes (default: 1)")
    group.add_argument("--min-nodes", type=int, metavar="N", help="at least N nodes, counting both ends")
    group.add_argument("--max-nodes", type=int, metavar="N", help="at most N nodes")
    group.add_argument(
        "--subject-to", action="append", metavar="LIMIT", help="such as 'sum(link.ms) <= 40'; repeatable"
    )
    group.add_argument("--walk", action="store_true", help="a node may be revisited, and counts once")
    parser.add_argument("--emit", choices=["ssh"], help="print each route as an OpenSSH jump chain")
    _add_common(parser, "exact (default)")


def _add_seclude(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("terminals", nargs="+", metavar="TERMINAL", help="the nodes to join, by id or name")
    parser.add_argument("--weight", metavar="E", help="what it costs if a node overhears (default: 1)")
    _add_common(parser, "exact (default), degcost, suffix or treewidth")
