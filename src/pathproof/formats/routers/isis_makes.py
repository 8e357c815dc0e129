"""How each make prints the header of an LSP and its adjacencies."""

import re
from typing import NamedTuple

from pathproof.formats.routers.isis_lsps import LSP_ID, NEIGHBOUR_ID

_ID, _HEX = f"(?P<id>{LSP_ID})", "0x(?P<hex>[0-9a-fA-F]{1,8})"
_NEIGHBOUR, _METRIC = f"(?P<neighbour>{NEIGHBOUR_ID})", r"(?P<metric>\d{1,10})\b"
# A purged LSP has no life left, and shows in brackets how long it will be kept.
_LIFE_AND_BITS = (
    r"(?P<life>\(?\d{1,5})[^/]*(?:/\S* *)? (?P<attached>[01])/[01]/(?P<overload>[01])(?: +\(\d+\))?$"
)


class Make(NamedTuple):
    name: str
    command: str
    header: re.Pattern[str]
    adjacencies: tuple[re.Pattern[str], ...]


FRR = Make(
    "frr",
    "'show isis database detail' and 'show isis hostname'",
    re.compile(rf"{_ID}[ *]+\d+ +{_HEX} +0x\w+ +{_LIFE_AND_BITS}"),
    (
        re.compile(
            rf"(?:Extended|MT|(?P<narrow>IS)) Reachability: {_NEIGHBOUR} \(Metric: "
            rf"{_METRIC}\)(?P<topology>.*)"
        ),
        # Before version 4, and Quagga.
        re.compile(rf"Metric *: {_METRIC} +IS(?:-Extended|(?P<narrow>)) *: {_NEIGHBOUR}$"),
    ),
)
CISCO = Make(
    "cisco",
    "'show isis database verbose'",
    re.compile(rf"{_ID}[ *]+{_HEX} +0x\w+ +{_LIFE_AND_BITS}"),
    (
        re.compile(rf"Metric: *{_METRIC} +IS(?:-Extended|(?P<narrow>)) +{_NEIGHBOUR}$"),
        re.compile(rf"Metric: *{_METRIC} +MT \((?P<topology>[^)]*)\) IS(?:-Extended)? +{_NEIGHBOUR}$"),
        re.compile(rf"Metric: *{_METRIC} +IS(?:-Extended)? \((?P<topology>[^)]*)\) +{_NEIGHBOUR}$"),
    ),
)
ARISTA = Make(
    "arista",
    "'show isis database detail | no-more'",
    re.compile(
        rf"(?P<marks>(?:[HU]{{1,2}} +){{0,2}}){_ID} +(?P<decimal>\d{{1,10}}) +\d+ +(?P<life>\(?\d{{1,5}})"
        r"\)? +(?:\d+ +)?L[12]\S* +"
        rf"(?:(?P<received>{LSP_ID}) +)?<(?P<flags>.*)>"
    ),
    (
        re.compile(
            r"IS Neighbor *(?:\((?:(?P<narrow>Narrow)[^)]*|(?P<topology>[^)]*))\))? *: "
            rf"{_NEIGHBOUR} +Metric: {_METRIC}"
        ),
    ),
)
JUNOS = Make(
    "junos",
    "'show isis database extensive | no-more'",
    re.compile(
        rf"{_ID} +(?:Sequence: )?{_HEX},? +(?:Checksum: )?0x\w+,? +(?:Lifetime: )?(?P<life>\d{{1,5}})"
        r"(?P<flags>.*)"
    ),
    (
        re.compile(rf"(?P<topology>.*?)IS neighbor: {_NEIGHBOUR} +Metric: +{_METRIC}"),
        re.compile(
            rf"(?P<topology>.*?)IS (?:extended |(?P<narrow>))neighbor: {_NEIGHBOUR},.* Metric: "
            rf"(?:default )?{_METRIC}"
        ),
    ),
)
MAKES = (FRR, CISCO, ARISTA, JUNOS)
