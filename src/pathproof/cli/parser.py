"""The parser of all commands.

This is argparse because it loads several times faster than Typer or Cyclopts, and start-up is
most of a small query's time.
"""

import argparse
import sys
from typing import Any, NoReturn

import pathproof
from pathproof.api.catalogue import QUESTIONS, question_of
from pathproof.cli.colour import painted
from pathproof.cli.declared import EPILOG, add_declared
from pathproof.cli.file_flags import add_convert, add_diff, add_info, add_start, add_verify
from pathproof.cli.generate_flags import add_generate
from pathproof.cli.guide import TASKS
from pathproof.cli.repeats import Once
from pathproof.cli.trust_flags import add_trust
from pathproof.support.text import printable


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.register("action", None, Once)

    def error(self, message: str) -> NoReturn:
        self.exit(
            2, f"{painted('error:', 'bad', sys.stderr)} {printable(message)}; see '{self.prog} --help'\n"
        )

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> tuple[Any, list[str]]:
        """Each command refuses its own strays, so that the error points to that command's help."""
        parsed, strays = super().parse_known_args(args, namespace)
        if strays:
            self.error(f"unrecognized arguments: {' '.join(strays)}")
        return parsed, strays


def make_parser(first_word: str | None = None) -> argparse.ArgumentParser:
    """If the first word is a question, no other command's flags are needed, and none are made."""
    parser = _Parser(
        prog="pathproof",
        usage="pathproof COMMAND [options]",
        description="Find what breaks or congests a network, how often, and the cheapest fix, with proof.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"pathproof {pathproof.__version__}")
    commands = parser.add_subparsers(
        dest="command", metavar="COMMAND", required=True, prog="pathproof", help=argparse.SUPPRESS
    )
    if first_word in QUESTIONS:
        add_declared(commands, first_word, question_of(first_word).command())
        return parser
    add_info(commands)
    add_diff(commands)
    add_convert(commands)
    for name in QUESTIONS:
        add_declared(commands, name, question_of(name).command())
    add_verify(commands)
    add_declared(commands, "sweep", question_of("sweep").command())
    add_generate(commands)
    add_trust(commands)
    add_start(commands)
    summaries = {each.dest: each.help for each in commands._get_subactions()}
    tasks = (
        "\n".join([f"{task}:", *(f"  {name:<14}{summaries[name]}" for name in names)])
        for task, names in TASKS.items()
    )
    parser.description = "\n\n".join([str(parser.description), *tasks])
    parser.epilog = f"Each command has an example: pathproof COMMAND --help\n\n{EPILOG}"
    return parser
