"""The lines of a terminal's log, without what the terminal and the pager added."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pathproof.formats.source import Source
from pathproof.support.errors import InputError

_ESCAPES = re.compile(r"\x1b(?:\[[0-9;?]{0,20}[A-Za-z]|[=>])?")
_PAGER = re.compile(r"(?i) ?<?-{2,4} ?\(?more(?: \d{1,3}%)?\)? ?-{2,4}>?(?: ?\(\d{1,3}%\))? ?")
_TIMESTAMP = re.compile(r"\[?(?:\d{4}[-/]\d\d[-/]\d\d[ T])?\d\d:\d\d:\d\d(?:[.,]\d{1,6})?\]?:? ")
PROMPT = re.compile(r"[\w@:/.-]{1,80}(?:\([\w-]{1,40}\))?[#>]")
_LABELLED = re.compile(r"(?:^|(?<=  ))([A-Za-z](?:[\w#/().-]| (?! ))*+) *+: *+(\S(?:\S| (?! ))*+)?")
_LONGEST_LINE = 500


class Line(NamedTuple):
    number: int
    indent: int | None
    """None where a pager wrote over the start of the line."""
    text: str

    @property
    def ends_output(self) -> bool:
        """Whether it is a prompt that the router gave of itself, and not because the pager was left."""
        return self.indent is not None and PROMPT.match(self.text) is not None


def lines(text: str) -> Iterator[Line]:
    """Blank lines are left out. No router prints a very long line, so patterns need not bear one."""
    was_paged = False
    for number, found in enumerate(re.finditer(r"(.*)\n", text), 1):
        line = found[1].replace("\xa0", " ")  # as in what was copied from a web page
        if ":" in line[:17] and (stamp := _TIMESTAMP.match(line)):
            line = line[stamp.end() :]
        if "\x1b" in line or "\b" in line or "--" in line:
            line, marks = _PAGER.subn("", _ESCAPES.sub("", line))
            was_paged |= bool(marks)
            line = line.replace("\b", "")
        if bare := line.strip():
            indent = None if was_paged else len(line) - len(line.lstrip())
            yield Line(number, indent, bare[:_LONGEST_LINE])
            was_paged = False


def labelled(text: str) -> list[tuple[str, str]]:
    """A line's fields, such as "Age : 410   Length : 60", with their labels in small letters."""
    return [(label.strip().lower(), value) for label, value in _LABELLED.findall(text)] if ":" in text else []


def refuse_domain(source: Source) -> None:
    if source.is_whole_domain:
        raise InputError(
            f"{source.name}: a whole domain is read only from the text of FRR, Cisco's IOS, Junos, "
            "Arista and BIRD, and from BGP-LS; choose one area or level"
        )


def json_documents(text: str) -> Iterator[tuple[int, str]]:
    """The JSON between the prompts of a log, each with the line that it starts on."""
    start, pieces = 0, list[str]()
    for number, line in enumerate(text.split("\n"), 1):
        line = _PAGER.sub("", _ESCAPES.sub("", line)).replace("\b", "")
        if pieces and PROMPT.match(line):
            yield start, "\n".join(pieces)
            pieces = []
        elif pieces or re.match(r'\s*\{\s*("|$)', line):
            start = start if pieces else number
            pieces.append(line)
    if pieces:
        yield start, "\n".join(pieces)
