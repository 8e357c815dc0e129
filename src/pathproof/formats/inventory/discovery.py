"""The neighbours that LLDP and CDP have found, from the logs of one device or of many."""

import re
from collections.abc import Iterator
from pathlib import Path

from pathproof.formats.draft import Draft
from pathproof.formats.inventory.cabling import Cable, as_reported
from pathproof.formats.routers.terminal import PROMPT, Line, labelled, lines
from pathproof.formats.source import Source
from pathproof.support.errors import InputError

_PORT = r"[A-Za-z][A-Za-z-]*+ ?\d[\d/.:]*+"
# By the heading of a table: its rows.
_TABLES = {
    r"Device[ -]ID +Local Int": re.compile(
        rf"(?P<neighbour>.+?) +(?P<port>{_PORT}) +\d+ .*?(?P<far>(?<= )(?:[A-Z][a-z]{{1,3}} (?=\d))?\S+)$"
    ),
    r"Port +Neighbor Device ID": re.compile(r"(?P<port>\S+) +(?P<neighbour>\S+) +(?P<far>\S+) +\d+$"),
    r"Local Interface +Parent Interface": re.compile(
        r"(?P<port>\S+) +\S+ +(?P<chassis>\S+) +(?P<far>\S+)(?:(?: .*)? (?P<neighbour>\S+))?$"
    ),
}
_DETAILS = {
    "device id": "neighbour",
    "system name": "neighbour",
    "chassis id": "chassis",
    "interface": "port",
    "local intf": "port",
    "local interface": "port",
    "local port id": "port",
    "port id": "far",
    "port id (outgoing port)": "far",
}
_ASKS = re.compile(r"(?i)\b(?:lldp|cdp)\b")


def parse(source: Source) -> Draft:
    cables: list[Cable] = []
    for file in (source, *source.also):
        known = len(cables)
        for device, output in _outputs(file):
            for found in _neighbours(file, output):
                neighbour = found.get("neighbour") or found.get("chassis")
                if not neighbour:
                    raise file.fault(int(found["line"]), "this neighbour has no name, so it is cut short")
                cables.append(Cable(device, found.get("port"), neighbour, found.get("far")))
        if len(cables) == known:
            raise InputError(
                f"{file.name} lists no LLDP or CDP neighbour in a form that is read; save the output of "
                "'show lldp neighbors' or 'show cdp neighbors'"
            )
    return as_reported(cables, source)


def _outputs(file: Source) -> Iterator[tuple[str, list[Line]]]:
    """What each device printed about neighbours. Only its prompt names it, before or else after."""
    device, output, is_wanted = None, list[Line](), True
    for line in lines(file.text):
        if prompt := PROMPT.match(line.text):
            name = re.split("[@:]", re.sub(r"\(.*|[#>]$", "", prompt[0]))[-1] or None
            if output and (device := device or name):
                yield device, output
            device, output, is_wanted = name, [], _ASKS.search(line.text[prompt.end() :]) is not None
        elif is_wanted:
            output.append(line)
    if output and device is None:
        device = Path(file.name).name.partition(".")[0] or file.name
        file.note("no prompt names the device, so it is called after the file")
    if output and device:
        yield device, output


def _neighbours(file: Source, output: list[Line]) -> list[dict[str, str]]:
    found: list[dict[str, str]] = []
    row, width, wrapped, detail = None, 0, "", dict[str, str]()
    for number, _, text in output:
        if heading := next((each for each in _TABLES if re.match(each, text)), None):
            row, width = _TABLES[heading], text.find("Local Intf")
        elif total := re.match(r"Total (?:cdp )?entries displayed ?: (\d{1,9})", text):
            if int(total[1]) > len(found):
                raise file.fault(
                    number, "the device counts more neighbours than the log has, so it is cut short"
                )
            row = None
        elif not text.strip("-= "):
            detail = {}
        elif row and " " not in text and not wrapped:
            wrapped = text + " "
        elif row:
            if width > 0 and " " not in text[:width] and re.match(rf"{_PORT} +\d", text[width:]):
                text = f"{text[:width]} {text[width:]}"
                file.warn(
                    "LLDP's table cuts long names short, so a device may appear twice; use its 'detail'"
                )
            if not (cells := row.match(wrapped + text)):
                raise file.fault(number, "this row of neighbours is cut short, or of an unknown make")
            wrapped = ""
            found.append(
                {key: value for key, value in cells.groupdict().items() if value} | {"line": str(number)}
            )
        else:
            for key, value in labelled(text.replace(", Port ID", ",  Port ID")):
                if key in ("chassis id", "device id") and ("chassis" in detail or "neighbour" in detail):
                    detail = {}
                if key in _DETAILS and value and "not advertised" not in value:
                    found += [] if detail else [detail]
                    detail.setdefault("line", str(number))
                    detail.setdefault(_DETAILS[key], value.rstrip(","))
    return found
