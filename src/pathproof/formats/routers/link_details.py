"""What traffic engineering says of a link (RFC 3630, 5305, 5307, 7471 and 8570), as each make words it."""

import re

from pathproof.formats.routers.database import Adjacency

_ADDRESS = r"\s*:\s*(\d{1,3}(?:\.\d{1,3}){3}|[0-9a-f]{0,4}:[0-9a-f:.]{2,45})"
_NUMBER = r"(\d{1,15}(?:\.\d{1,15})?(?:e[+-]?\d\d?)?)"
_LOCAL = re.compile(
    r"(?:local |global )?(?:ipv[46] )?(?:interface )?(?:ip(?:v[46])? )?address(?:\(es\))?" + _ADDRESS
)
_REMOTE = re.compile(
    r"(?:ipv[46] )?(?:neighbor(?:'s)?|remote interface) (?:ip(?:v[46])? )?address(?:\(es\))?" + _ADDRESS
)
_INTERFACE_ID = re.compile(r"(local|remote) +(?:interface |link )?(?:id|index|identifier) ?: ?(\d{1,10})")
_BANDWIDTH = re.compile(
    rf"(?:maximum (?:link )?(?:bandwidth|bw)|physical (?:link )?bw) ?: *{_NUMBER} ?\(?([kmgt]?)(bps|bit)?"
)
_DELAY_NOISE = re.compile(r"a[- ]?(?:bit|flag) ?: ?\d|\(\d+\), length \d+|type: \d+|length: \d+")
NO_DELAY = re.compile(r"\bvar|jitter|loss|normali[sz]|offset|interval|threshold|metric|algo")
_SRLGS = re.compile(
    r"(?:(?:srlg|group|shared risk link group)(?: ?#\d+)?(?: values?| ids?|s)?|\[\d+\]) ?: *((?:0x|\d).*)"
)
_PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}


def read_detail(link: Adjacency, line: str, *, is_about_risks: bool = False) -> None:
    """The first value of each kind counts: later ones are for IPv6, or for a single application."""
    line = line.lower()
    if "address" in line:
        if found := _REMOTE.match(line):
            link.remote = link.remote or found[1]
        elif found := _LOCAL.match(line):
            link.local = link.local or found[1]
    elif "delay" in line:
        _read_delay(link, line)
    elif found := _BANDWIDTH.match(line):
        if link.bandwidth is None:
            link.bandwidth = float(found[1]) * _PREFIXES[found[2]] * (1 if found[3] else 8)
    elif (is_about_risks or line.startswith(("srlg", "shared risk"))) and (found := _SRLGS.match(line)):
        numbers = re.findall(r"0x[0-9a-f]{1,8}|\d{1,10}", re.sub(r"\[\d+\]|\(.*?\)", "", found[1]))
        link.srlgs += tuple(str(int(number, 16 if "x" in number else 10)) for number in numbers)
    elif "local" in line or "remote" in line:
        for end, id_ in _INTERFACE_ID.findall(line):
            if end == "local":
                link.local_id = link.local_id or id_
            elif id_ != "0":  # which stands for unknown
                link.remote_id = link.remote_id or id_


def _read_delay(link: Adjacency, line: str) -> None:
    """Both protocols count it in microseconds."""
    numbers = re.findall(r"\d{1,9}", _DELAY_NOISE.sub("", line))
    if NO_DELAY.search(line) or not numbers:
        return
    if "max" in line:
        if link.greatest_delay_ms is None and (len(numbers) == 2 or "min" not in line):
            link.greatest_delay_ms = int(numbers[-1]) / 1000
    elif "min" not in line and len(numbers) == 1 and link.average_delay_ms is None:
        link.average_delay_ms = int(numbers[0]) / 1000
