"""The flags of info, diff, convert, verify, examples and completion."""

import inspect

import pathproof
from pathproof.api.catalogue import question_of
from pathproof.cli.declared import Commands, add_command, add_reading, add_sections


def add_info(commands: Commands) -> None:
    add_command(commands, "info", "NETWORK", "show what was understood of a network")


def add_diff(commands: Commands) -> None:
    parser = add_command(commands, "diff", "OLD NEW", "show what changed between two networks")
    parser.add_argument("old", metavar="OLD", help="a file or a key; the reading options apply to both")
    parser.add_argument("new", metavar="NEW")
    parser.epilog = "exit status:\n  0 no change; 1 some change; 2 bad input"
    parser.add_argument("-o", "--output", metavar="FILE", help="save a page (.html) or the answer (.json)")
    add_reading(parser)
    taken = inspect.signature(pathproof.diff).parameters
    sections = (
        each._replace(options=tuple(option for option in each.options if option.name in taken))
        for each in question_of("whatif").command().sections
    )
    add_sections(parser, [each for each in sections if each.options])
    parser.set_defaults(required=None)  # pairs are optional here


def add_convert(commands: Commands) -> None:
    summary = "write a network as GraphML, GML, node-link JSON, CSV or GeoJSON"
    parser = add_command(commands, "convert", "NETWORK OUTPUT", summary)
    parser.add_argument("target", nargs="?", default=None, metavar="OUTPUT", help="such as net.graphml.gz")
    parser.add_argument("-o", "--output", metavar="OUTPUT", help="the same, as a flag")
    parser.add_argument(
        "--to", metavar="graphml|gml|json|csv|geojson", help="(default: by the suffix of OUTPUT)"
    )
    parser.add_argument("--answer", metavar="RESULT.json", help="mark a saved answer on the nodes and links")


def add_verify(commands: Commands) -> None:
    parser = add_command(
        commands, "verify", "NETWORK RESULT.json", "check a saved answer against the network"
    )
    parser.add_argument("result", metavar="RESULT.json", help="an answer saved by --output or --json")
    parser.add_argument("--strict", action="store_true", help="exit with 0 only if every claim is confirmed")
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="for searches and proofs; inf for none (default: 60)",
    )


def add_start(commands: Commands) -> None:
    parser = add_command(commands, "examples", "[FOLDER]", "write the files that the manual uses")
    parser.add_argument("folder", nargs="?", default="examples", metavar="FOLDER", help="(default: examples)")
    parser = add_command(commands, "completion", "SHELL", "print a script that completes commands and flags")
    parser.add_argument("shell", choices=["bash", "zsh", "fish"], metavar="SHELL", help="bash, zsh or fish")
