"""Saving a network in any format, perhaps with marks on it."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pathproof.formats.writers import geojson, gml, graphml, node_link, tables
from pathproof.model.marks import COLOURS, Layer, Marks
from pathproof.model.network import Network, files_of
from pathproof.support import checks, compression
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath, check_writable, label, write_bytes
from pathproof.support.text import quoted

_WRITERS: dict[str, Callable[[Network], str]] = {
    "graphml": graphml.render,
    "gml": gml.render,
    "json": node_link.render,
    "csv": tables.render_links,
    "geojson": geojson.render,
}


def write_network(network: Network, output: FilePath, to: str | None, marks: Marks | None) -> tuple[str, ...]:
    """Returns notes on what the format cannot hold."""
    name, path, (to, bare, packed) = label(output), Path(output), format_of(output, to)
    notes: list[str] = []
    if network.group_attributes:
        notes.append("the table of groups is not written; give it again with --groups")
    network = _marked(network, marks, notes) if marks else network
    texts = {
        path: geojson.render(network, marks.added) if marks and to == "geojson" else _WRITERS[to](network)
    }
    if to == "csv" and (path.is_file() or not path.exists()):
        texts |= tables.companions(
            network, texts[path], lambda part: path.with_name(f"{bare.stem}.{part}.csv{packed}"), notes
        )
    contents = {}
    for file, text in texts.items():
        check_writable(file, files_of(network))
        try:
            contents[file] = compression.pack(text.encode(), packed)
        except UnicodeEncodeError as error:
            raise InputError(f"cannot write {name}: {quoted(text[error.start])} is no character") from None
    for file, content in contents.items():
        write_bytes(file, content)
    return tuple(notes)


def format_of(output: FilePath, to: str | None) -> tuple[str, Path, str]:
    """Also returns the file's name without the suffix of its compression, and that suffix."""
    name, path = label(output), Path(output)
    packed = path.suffix.lower() if path.suffix.lower() in compression.SUFFIXES else ""
    bare = Path(path.name[: len(path.name) - len(packed)])
    if to is None and (to := bare.suffix.lower().removeprefix(".")) not in _WRITERS:
        raise InputError(f"the name {name} shows no format; end it in .{', .'.join(_WRITERS)}, or use --to")
    return checks.choice("to", to, _WRITERS), bare, packed


def _marked(network: Network, marks: Marks, notes: list[str]) -> Network:
    def attributes(own: Mapping[str, Any], layer: Layer, count: int) -> dict[str, Any]:
        added: dict[str, list[Any]] = {
            name: list(map(values.get, range(count)))
            for name, values in (
                ("answer", layer.roles),
                ("answer_effort", layer.efforts),
                ("answer_utilization", layer.utilizations),
                ("answer_rank", layer.ranks),
            )
            if values
        }
        added["color"] = [COLOURS[layer.roles.get(place)] for place in range(count)]
        notes.extend(f"the marks replace the attribute {quoted(name)}" for name in added if name in own)
        return {**own, **added}

    return Network(
        network.node_ids,
        network.sources,
        network.targets,
        directed=network.directed,
        node_attributes=attributes(network.node_attributes, marks.nodes, network.node_count),
        link_attributes=attributes(network.link_attributes, marks.links, network.link_count),
        demands=network.demands,
        demand_volumes=network.demand_volumes,
        origin=network.origin,
    )
