"""The commands and their flags. Each flag is the keyword of the same name.

This is argparse because it loads several times faster than Typer or Cyclopts, and start-up is
most of a small query's time.
"""

import argparse
from typing import NoReturn

import pathproof
from pathproof.text import printable

_EXIT_STATUS = (
    "exit status: 0 an answer; 1 infeasible, or verify found a fault; 2 bad input; 3 nothing found in time"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {printable(message)}; see '{self.prog} --help'\n")


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="pathproof",
        description="Answer questions of trust about a network, with proof.",
        epilog=_EXIT_STATUS,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"pathproof {pathproof.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        subparser = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            usage=f"%(prog)s NETWORK {_USAGE[name]}[options]",
            epilog=_EXIT_STATUS,
            allow_abbrev=False,
            argument_default=argparse.SUPPRESS,
        )
        _add_network(subparser)
        subparser.add_argument("--json", dest="as_json", action="store_true", help="print one JSON object")
        return subparser

    command("info", "show what was understood of a network")
    _add_convert(command("convert", "write a network as GraphML, GML, node-link JSON or CSV"))
    _add_cut(command("cut", "find the cheapest failures that put every pair over its limit"))
    _add_degrade(command("degrade", "find the least slow-down that brings every pair to its limit"))
    _add_route(command("route", "find the best routes that obey a policy"))
    _add_seclude(command("seclude", "find the route or tree that the fewest nodes overhear"))
    verify = command("verify", "check a saved answer against the network")
    verify.add_argument("result", metavar="RESULT.json", help="an answer saved by --output or --json")
    return parser


_USAGE = {
    "info": "",
    "convert": "OUTPUT ",
    "cut": "PAIRS LIMIT ",
    "degrade": "PAIRS LIMIT ",
    "route": "SOURCE TARGET ",
    "seclude": "TERMINAL... ",
    "verify": "RESULT.json ",
}


def _add_network(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "network_source",
        metavar="NETWORK",
        help="a file, perhaps compressed, or a key like topohub:sndlib/germany50",
    )
    group = parser.add_argument_group("reading the network")
    group.add_argument("--nodes", metavar="FILE", help="a table of node attributes, joined by id or name")
    group.add_argument("--node-key", metavar="COLUMN", help="the column of that table that names the nodes")
    group.add_argument("--all-nodes", action="store_true", help="keep its order, and its nodes without links")
    group.add_argument(
        "--format",
        metavar="NAME",
        help="table, csv, tsv, edgelist, networkx, xlsx, gml, graphml, gexf, json, netjson, sndlib, "
        "repetita, brite, caida or dimacs (default: by content)",
    )
    group.add_argument("--ends", nargs=2, metavar=("FROM", "TO"), help="the titles of a table's end columns")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook that holds the links")
    group.add_argument("--encoding", metavar="NAME", help="for files that are not Unicode (default: cp1252)")
    direction = group.add_mutually_exclusive_group()
    direction.add_argument(
        "--directed", action="store_true", help="links are one-way, whatever the format says"
    )
    direction.add_argument("--undirected", dest="directed", action="store_false", help="links are two-way")


def _add_convert(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", nargs="?", default=None, metavar="OUTPUT", help="such as net.graphml.gz")
    parser.add_argument("-o", "--output", metavar="OUTPUT", help="the same, as a flag")
    parser.add_argument("--to", metavar="graphml|gml|json|csv", help="(default: by the suffix of OUTPUT)")
    parser.add_argument("--answer", metavar="RESULT.json", help="mark a saved answer on the nodes and links")


def _add_pairs(parser: argparse.ArgumentParser) -> argparse._MutuallyExclusiveGroup:
    """Returns the group of limits."""
    section = parser.add_argument_group("PAIRS, one of the first four")
    group = section.add_mutually_exclusive_group(required=True)
    group.add_argument(
        "--pair",
        dest="pairs",
        nargs=2,
        action="append",
        metavar=("S", "T"),
        help="two nodes, by id or name; repeatable",
    )
    group.add_argument("--pairs", metavar="FILE", help="a table of source, target and perhaps threshold")
    group.add_argument("--demands", action="store_true", help="the network's own demands")
    group.add_argument("--random-pairs", type=int, metavar="N", help="N pairs drawn by the seed")
    section.add_argument("--pair-ends", nargs=2, metavar=("FROM", "TO"), help="the end columns of --pairs")
    limit = parser.add_argument_group(
        "LIMIT, unless each pair has a threshold"
    ).add_mutually_exclusive_group()
    limit.add_argument("--threshold", type=float, metavar="T", help="the limit on a route's length")
    limit.add_argument("--stretch", type=float, metavar="F", help="T is F times each pair's present distance")
    return limit


def _add_common(parser: argparse.ArgumentParser, methods: str) -> argparse._ArgumentGroup:
    """What every question takes. Returns the group for a method's own flags."""
    parser.add_argument("-o", "--output", metavar="FILE", help="also save the answer as JSON, for verify")
    parser.add_argument("--plot", metavar="FILE", help="also draw it, as .svg, .png or .pdf")
    group = parser.add_argument_group("policy")
    group.add_argument("--nodes-where", metavar="E", help="routes use only the nodes where E holds")
    group.add_argument("--links-where", metavar="E", help="routes use only the links where E holds")
    group.add_argument(
        "--profile", metavar="FILE", help="a trust profile: a policy, and rules that give confidence"
    )
    group = parser.add_argument_group("solving")
    group.add_argument("--method", metavar="NAME", help=methods)
    group.add_argument("--time-limit", type=float, metavar="SECONDS", help="inf for none (default: 60)")
    group.add_argument("--seed", type=int, metavar="N", help="fixes every random choice (default: 0)")
    group.add_argument("--threads", type=int, metavar="N", help="(default: every core)")
    return group


def _add_cut(parser: argparse.ArgumentParser) -> None:
    _add_pairs(parser).add_argument(
        "--confidence", type=float, metavar="C", help="break every route with confidence C or more"
    )
    group = parser.add_argument_group("the question (E is an expression, such as 'km / 200 + 0.1')")
    measure = group.add_mutually_exclusive_group()
    measure.add_argument("--length", metavar="E", help="each link's length (default: 1)")
    measure.add_argument("--loss", metavar="E", help="each link's loss rate; limits are then loss rates too")
    group.add_argument("--remove", metavar="nodes|links|groups", help="what fails (default: nodes)")
    group.add_argument("--group", metavar="E", help="the groups of each node or link, such as link.duct")
    group.add_argument("--cost", metavar="E", help="the cost of each failure; inf for never (default: 1)")
    group.add_argument("--allow-endpoints", action="store_true", help="the ends of pairs may fail too")
    group = _add_common(parser, "exact (default), gen, fen, gest, gesta, opt or mincut")
    group.add_argument(
        "--max-routes", type=int, metavar="N", help="gen, fen, opt: refuse past N (default: 1000000)"
    )
    group.add_argument(
        "--samples", type=int, metavar="N", help="gest, gesta: walks for each pair (default: 1000)"
    )
    group.add_argument(
        "--alpha", type=float, metavar="A", help="gest, gesta: as many walks as the guarantee needs"
    )


def _add_degrade(parser: argparse.ArgumentParser) -> None:
    _add_pairs(parser)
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
    _add_common(parser, "exact (default)")


def _add_seclude(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("terminals", nargs="+", metavar="TERMINAL", help="the nodes to join, by id or name")
    parser.add_argument("--weight", metavar="E", help="what it costs if a node overhears (default: 1)")
    _add_common(parser, "exact (default), degcost, suffix or treewidth")
