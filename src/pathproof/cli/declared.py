"""From declared options to argparse."""

import argparse
from collections.abc import Iterable
from typing import Any

from pathproof.cli.guide import EXAMPLES
from pathproof.cli.repeats import Condition
from pathproof.formats.options import DIRECTION, READING
from pathproof.support.command_line import Command, OneOf, Option, Section

Commands = Any  # argparse does not export the type of its subcommands

EPILOG = """exit status:
  0 an answer; 1 infeasible, or a check failed; 2 bad input; 3 not decided in time"""


def commands_of(parser: argparse.ArgumentParser) -> dict[str, argparse.ArgumentParser]:
    actions = (each for each in parser._actions if isinstance(each, argparse._SubParsersAction))
    return {name: inner for action in actions for name, inner in action.choices.items()}


def add_declared(commands: Commands, name: str, command: Command) -> None:
    sections = [
        each._replace(description=each.description or command.descriptions.get(each.title or ""))
        for each in command.sections
    ]
    add_sections(add_command(commands, name, command.usage, command.summary), sections)


def add_command(commands: Commands, name: str, usage: str, summary: str) -> argparse.ArgumentParser:
    """A usage that starts with NETWORK brings the flags for reading one."""
    parser: argparse.ArgumentParser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        usage=" ".join(f"%(prog)s {usage} [options]".split()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
        argument_default=argparse.SUPPRESS,
    )
    example = f"{parser.prog} {EXAMPLES[parser.prog.removeprefix('pathproof ')]}".strip()
    parser.description, parser.epilog = f"{parser.description}\n\nexample:\n  {example}", EPILOG
    if usage.startswith("NETWORK"):
        source = "a file, perhaps compressed; a key like topohub:sndlib/germany50; or a study, NAME.toml"
        parser.add_argument("network_source", metavar="NETWORK", help=source)
        parser.add_argument("--network", metavar="FILE", help="with a study: use this network instead")
        add_reading(parser)
    parser.add_argument("--json", dest="as_json", action="store_true", help="print one JSON object")
    return parser


def add_reading(parser: argparse.ArgumentParser) -> None:
    direction = add_sections(parser, [READING])[DIRECTION]
    direction.add_argument("--undirected", dest="directed", action="store_false", help="links are two-way")


def add_family(commands: Commands, name: str, key: str, summary: str) -> Commands:
    """A command whose next word, stored under `key`, says what it does."""
    parser = commands.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
    )
    return parser.add_subparsers(dest=key, metavar=key.upper(), required=True)


def add_sections(parser: argparse.ArgumentParser, sections: Iterable[Section]) -> dict[OneOf, Any]:
    """Sections with the same title become one. Returns the groups of options that exclude each other."""
    groups: dict[str | None, Any] = {None: parser}
    exclusive: dict[OneOf, Any] = {}
    for section in sections:
        if section.title not in groups:
            groups[section.title] = parser.add_argument_group(section.title, section.description)
        for option in section.options:
            group = groups[section.title]
            if option.one_of and option.one_of not in exclusive:
                exclusive[option.one_of] = group.add_mutually_exclusive_group()
                if option.one_of.is_required:  # a study may give it, so argparse must not insist
                    parser.set_defaults(required=exclusive[option.one_of])
            _add_option(exclusive[option.one_of] if option.one_of else group, option)
    return exclusive


def _add_option(group: Any, option: Option) -> None:
    if option.metavar is None:
        group.add_argument(*option.flags, dest=option.name, action="store_true", help=option.help)
    elif option.given in ("by position", "by positions"):
        count = "+" if option.given == "by positions" else None
        group.add_argument(option.name, nargs=count, metavar=option.metavar, help=option.help)
    else:
        group.add_argument(
            *option.flags,
            dest=option.name,
            action={"repeatedly": "append", "as conditions": Condition}.get(option.given),
            nargs=len(option.metavar) if isinstance(option.metavar, tuple) else None,
            type=option.kind,
            metavar=option.metavar,
            help=option.help,
        )
