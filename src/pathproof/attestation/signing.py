"""The function `attest_sign`."""

import math
import re
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from pathproof.model.columns import scalar
from pathproof.model.network import Network, require_network
from pathproof.posing.statements import statements
from pathproof.posing.statements.keys import KeyGiven, read_key
from pathproof.posing.statements.subjects import Subjects
from pathproof.support import checks
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath, allow_update, label, read_text, write_text
from pathproof.support.text import quoted, suggestion

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400}


def attest_sign(
    network: Network,
    key: KeyGiven,
    *,
    expires: str | datetime | timedelta,
    node: str | None = None,
    link: int | Sequence[str] | None = None,
    user: str | None = None,
    values: Mapping[str, Any] | None = None,
    attributes: Iterable[str] = (),
    network_name: str | None = None,
    output: FilePath | None = None,
) -> tuple[str, ...]:
    """Sign `values` for one `node`, `link` or `user`; or the network's `attributes` for all that have them.

    `expires` is a span such as "30d", or a moment. The statements hold for this topology or, with a
    `network_name`, for whichever network their reader calls so. They are added to the file `output`.
    """
    require_network(network)
    signer, now, subjects = read_key(key, private=True), time.time(), Subjects(network)
    until, network_name = _expiry(expires, now), checks.name("the network's name", network_name)
    attributes = [attributes] if isinstance(attributes, str) else list(attributes)
    about_one = sum(each is not None for each in (node, link, user))
    if (about_one, bool(values)) != ((0, False) if attributes else (1, True)):
        raise InputError("give --set with one of --node, --link and --user; or --attribute alone")
    said: Iterable[tuple[str, Mapping[str, Any]]]
    if attributes:
        said = _from_columns(network, subjects, attributes)
    elif node is not None:
        said = [(f"node:{network.node_ids[network.find(node)]}", _checked(values))]
    elif link is not None:
        said = [(subjects.of_link(_link(network, subjects, link)), _checked(values))]
    else:
        said = [(f"user:{checks.name('the user', user)}", _checked(values))]
    tokens = []
    for subject, its_values in said:
        # A link's number means nothing in any other topology.
        is_numbered = re.fullmatch(r"link:\d+", subject)
        about = subjects.topology if network_name is None or is_numbered else network_name
        tokens.append(statements.sign(signer, about, subject, its_values, now, until))
    if output is not None:
        _add(output, tokens)
    return tuple(tokens)


def _expiry(expires: object, now: float) -> float:
    try:
        if isinstance(expires, str) and (span := re.fullmatch(r"(\d{1,9}) ?([smhd])", expires.strip())):
            expires = timedelta(seconds=int(span[1]) * _SECONDS[span[2]])
        elif isinstance(expires, str):
            expires = datetime.fromisoformat(expires.strip())
    except ValueError:
        pass
    if isinstance(expires, timedelta):
        until = now + expires.total_seconds()
    elif isinstance(expires, datetime):
        until = (expires if expires.tzinfo else expires.replace(tzinfo=UTC)).timestamp()
    else:
        raise InputError(f"expires must be a span such as 30d or 12h, or an ISO date, not {quoted(expires)}")
    if not now < until < statements.LAST_MOMENT:
        raise InputError("the expiry must lie in the future, before the year 10000")
    return until


def _link(network: Network, subjects: Subjects, link: object) -> int:
    if isinstance(link, list | tuple) and len(link) == 2:
        return subjects.link_between(network.find(link[0]), network.find(link[1]))
    return checks.whole("a link's number", link, least=0, most=network.link_count - 1)


def _checked(values: object) -> dict[str, Any]:
    if not isinstance(values, Mapping):
        raise InputError(f"values must map names to values, not {quoted(values)}")
    plain = {str(name): scalar(value) for name, value in values.items()}
    for name, value in plain.items():
        if not name or value is None or (isinstance(value, float) and math.isinf(value)):
            raise InputError(f"{quoted(name)} needs a name, and a finite number or a text as its value")
    return plain


def _from_columns(
    network: Network, subjects: Subjects, names: list[str]
) -> Iterator[tuple[str, dict[str, Any]]]:
    known = [*network.node_attributes, *network.link_attributes]
    for name in names:
        if name not in known:
            raise InputError(f"the network has no attribute {quoted(name)}{suggestion(name, known)}")
    for kind, columns in (("node", network.node_attributes), ("link", network.link_attributes)):
        chosen = [name for name in names if name in columns]
        for place, row in enumerate(zip(*(columns[name].tolist() for name in chosen), strict=True)):
            if values := {
                name: each for name, each in zip(chosen, row, strict=True) if scalar(each) is not None
            }:
                subject = f"node:{network.node_ids[place]}" if kind == "node" else subjects.of_link(place)
                yield subject, _checked(values)


def _add(path: FilePath, tokens: list[str]) -> None:
    name = label(path)
    allow_update(path)
    held = read_text(path, []).splitlines() if Path(path).is_file() else []
    if not all(statements.is_token(line.strip()) for line in held if line.strip() and line.strip()[0] != "#"):
        raise InputError(f"cannot add to {name}: it holds something other than statements")
    write_text(path, "".join(f"{line}\n" for line in [*held, *tokens]))
