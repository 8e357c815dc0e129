"""Filling in the page. The template escapes all text, and the script only ever sets text."""

import base64
import hashlib
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import numpy as np

from pathproof.display.report.map_data import map_data
from pathproof.model.network import Network
from pathproof.support.extras import require
from pathproof.support.text import printable
from pathproof.support.version import VERSION

_MOST_NAMES = 20_000
_SCRIPTS = ("tables.js", "map.js", "router.js", "scenes.js", "page.js")


def require_jinja() -> Any:
    return require("jinja2", "the report", "report")


def render(template: str, network: Network, content: Mapping[str, Any]) -> str:
    """`content` has what the template names, and the tables, views and elements that the script shows."""
    jinja2 = require_jinja()
    style, script = (
        _read("page.css"),
        "\n".join(['"use strict";', *map(_read, _SCRIPTS)]),
    )
    drawn = map_data(network, content["elements"]) | {"regions": content["regions"]}
    data = {name: content[name] for name in ("tables", "elements", "views", "down", "rerouting")} | {
        "map": drawn,
        "names": [printable(network.name(node)) for node in range(network.node_count)]
        if network.node_count <= _MOST_NAMES
        else _names_in_use(network, drawn, content),
        "measured": vars(content["measured"]),
    }
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["printable"] = printable
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    page: str = environment.from_string(template).render(
        content,
        map=drawn,
        data=data,
        style=style,
        script=script,
        policy=f"default-src 'none'; img-src data:; style-src {_digest(style)}; script-src {_digest(script)}",
        version=VERSION,
    )
    return page


def _names_in_use(network: Network, drawn: Mapping[str, Any], content: Mapping[str, Any]) -> dict[int, str]:
    columns = (each for table in content["tables"].values() for each in table["columns"])
    runs = np.reshape(content["rerouting"]["runs"] if content["rerouting"] else [], (-1, 3)).tolist()
    named = {node for node, *_ in drawn["nodes"]}.union(
        *(each["cells"] for each in columns if each["type"] == "node"),
        *(view.get(end, ()) for view in content["views"].values() for end in ("sources", "targets")),
        *([target, *range(first, first + count)] for target, first, count in runs),
    )
    return {node: printable(network.name(node)) for node in named}


def _read(name: str) -> str:
    return (files(__package__) / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
