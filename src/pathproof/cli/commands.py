"""What each command does."""

import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import pathproof
from pathproof.cli.progress import progress_line
from pathproof.files import check_writable
from pathproof.text import printable

_EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}


def _say(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"note: {printable(note)}", file=sys.stderr)


def _read(source: str, nodes: str | None, directed: bool | None) -> "pathproof.Network":
    network = pathproof.read(source, nodes=nodes, directed=directed)
    _say(network.notes)
    return network


def _info(
    network_source: str, nodes: str | None = None, directed: bool | None = None, as_json: bool = False
) -> int:
    summary = pathproof.info(_read(network_source, nodes, directed))
    print(summary.to_json() if as_json else summary)
    return 0


def _ask(
    function: str,
    network_source: str,
    nodes: str | None = None,
    directed: bool | None = None,
    as_json: bool = False,
    output: str | None = None,
    **question: Any,
) -> int:
    if output is not None:
        check_writable(output, inputs=[network_source, nodes, question.get("pairs"), question.get("profile")])
    network = _read(network_source, nodes, directed)
    with progress_line() as progress:
        answer = getattr(pathproof, function)(network, progress=progress, **question)
    _say(answer.notes)
    try:
        if output is not None:
            answer.save(output)
    finally:
        print(answer.to_json() if as_json else answer)
    return _EXIT_STATUS[answer.status]


def _verify(
    network_source: str,
    result: str,
    nodes: str | None = None,
    directed: bool | None = None,
    as_json: bool = False,
) -> int:
    answer = pathproof.load(result)
    network = _read(network_source, nodes, directed)
    if network.hash != answer.network:
        # The flags with which the network was read need not be given again.
        recorded_nodes, recorded_directed = answer.origin.get("nodes"), answer.origin.get("directed")
        flags = []
        if nodes is None and isinstance(recorded_nodes, str):
            nodes = recorded_nodes
            flags.append(f"--nodes {nodes}")
        if directed is None and isinstance(recorded_directed, bool):
            directed = recorded_directed
            flags.append("--directed" if directed else "--undirected")
        if flags:
            _say([f"reading the network as the answer did, with {' '.join(flags)}"])
            network = _read(network_source, nodes, directed)
    verdict = pathproof.verify(network, answer)
    print(verdict.to_json() if as_json else verdict)
    return 0 if verdict.valid else 1


COMMANDS: dict[str, Callable[..., int]] = {
    "info": _info,
    "cut": partial(_ask, "cut"),
    "degrade": partial(_ask, "degrade"),
    "route": partial(_ask, "route"),
    "seclude": partial(_ask, "seclude"),
    "verify": _verify,
}
