"""The JSON of Cytoscape, graphology and the JSON Graph Format, put as node-link JSON has it."""

from typing import Any

from pathproof.formats.graphs.records import Record
from pathproof.formats.source import Source


def as_node_link(source: Source, data: Any) -> Any:
    if isinstance(data, list) and data and all(_has(item, "data", dict) for item in data):
        data = {"elements": data}
    if not isinstance(data, dict):
        return data
    if "nodes" not in data and isinstance(data.get("elements"), dict | list):
        return _from_cytoscape(data)
    if "nodes" not in data and isinstance(data.get("graphs"), list) and len(data["graphs"]) == 1:
        data = {"graph": data["graphs"][0]}
    if "nodes" not in data and _has(data, "graph", dict) and "nodes" in data["graph"]:
        return _from_graph_format(data["graph"])
    nodes = data.get("nodes")
    if isinstance(nodes, list) and nodes:
        if all(_has(node, "data", dict) and "id" in node["data"] and "id" not in node for node in nodes):
            return _from_cytoscape({**data, "elements": data})
        if all(isinstance(node, dict) and "key" in node and "id" not in node for node in nodes):
            return _from_graphology(source, data)
    return data


def _has(item: object, key: str, kind: type) -> bool:
    return isinstance(item, dict) and isinstance(item.get(key), kind)


def _lifted(items: Any, key: str) -> Any:
    """What is under `key` becomes the item's own, unless it has such already."""
    if not isinstance(items, list):
        return items
    return [
        item[key] | {name: value for name, value in item.items() if name != key}
        if _has(item, key, dict)
        else item
        for item in items
    ]


def _from_cytoscape(data: Record) -> Record:
    elements = data["elements"]
    if isinstance(elements, list):
        is_edge = [
            _has(item, "data", dict) and {"source", "target"} <= item["data"].keys() for item in elements
        ]
        elements = {
            group: [item for item, edge in zip(elements, is_edge, strict=True) if edge == (group == "edges")]
            for group in ("nodes", "edges")
        }

    def fields(item: Any) -> Any:
        if not _has(item, "data", dict):
            return item
        match item.get("position"):
            case {"x": int() | float() as x, "y": int() | float() as y}:
                return {"x": x, "y": -y} | item["data"]  # its y grows downward
        return item["data"]

    groups = {name: elements.get(name, []) for name in ("nodes", "edges")}
    return {
        name: list(map(fields, items)) if isinstance(items, list) else items for name, items in groups.items()
    } | {name: data[name] for name in data.keys() & {"directed"}}


def _from_graph_format(graph: Record) -> Record:
    """Its graphs are directed unless they say otherwise."""
    nodes = graph["nodes"]
    if isinstance(nodes, dict):
        nodes = [node | {"id": id_} if isinstance(node, dict) else node for id_, node in nodes.items()]
    edges = _lifted(graph.get("edges", []), "metadata")
    return {"directed": graph.get("directed", True), "nodes": _lifted(nodes, "metadata"), "edges": edges}


def _from_graphology(source: Source, data: Record) -> Record:
    """In a graph of the type mixed, which is the default, an edge is directed unless it says otherwise."""
    kind = data["options"].get("type", "mixed") if _has(data, "options", dict) else "mixed"
    nodes, edges = (_lifted(data.get(name, data.get("links")), "attributes") for name in ("nodes", "edges"))
    is_stated = "options" in data or "attributes" in data
    for node in nodes:
        node["id"] = node.pop("key")
    for edge in (edge for edge in edges if isinstance(edge, dict)) if isinstance(edges, list) else ():
        if "key" in edge:
            edge.setdefault("id", edge.pop("key"))
        is_two_way = edge.pop("undirected", False) is True or kind == "undirected"
        if is_stated and kind == "mixed":
            edge["directed"] = not is_two_way
    source.correct(
        "its nodes are known by their keys"
        + (f", and its type is {kind}" if is_stated and kind in ("mixed", "directed", "undirected") else "")
    )
    stated = (
        {"directed": kind == "directed"}
        if kind != "mixed"
        else {name: data[name] for name in data.keys() & {"directed"}}
    )
    return {"nodes": nodes, "edges": edges} | stated
