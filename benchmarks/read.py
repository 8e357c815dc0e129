"""Reading h1 as CSV beside NetworkX, and how time and memory grow at ten times the size."""

import tempfile
import time
from functools import partial
from pathlib import Path

import instances
import numpy as np
from measuring import compare, header, peak_megabytes, row

import pathproof


def write_copies(path: Path, network: pathproof.Network, copies: int) -> None:
    """Each copy has nodes of its own."""
    with path.open("w") as file:
        for shift in range(0, copies * network.node_count, network.node_count):
            ends = (network.sources + shift).tolist(), (network.targets + shift).tolist()
            file.writelines(map("{},{},{}\n".format, *ends, network.link_attributes["length"].tolist()))


def ours(path: Path) -> float:
    return float(np.sum(pathproof.read(path).link_attributes["weight"]))


def peer(path: Path) -> float:
    import networkx

    graph = networkx.read_edgelist(path, delimiter=",", data=[("weight", float)])
    return float(sum(weight for _, _, weight in graph.edges(data="weight")))


def seconds_to_read(path: Path) -> float:
    started = time.perf_counter()
    pathproof.read(path)
    return time.perf_counter() - started


def main() -> None:
    network, _ = instances.h1()
    with tempfile.TemporaryDirectory() as folder:
        paths = {copies: Path(folder, f"{copies}.csv") for copies in (1, 10)}
        for copies, path in paths.items():
            write_copies(path, network, copies)
        header("file", "total length", "pathproof", "NetworkX", "ratio")
        compare("h1 as CSV", partial(ours, paths[1]), partial(peer, paths[1]), repeats=3)
        header("links", "time", "peak memory")
        for copies, path in paths.items():
            seconds, megabytes = min(peak_megabytes(partial(seconds_to_read, path)) for _ in range(3))
            row(f"{copies * network.link_count:,}", f"{seconds:.3g} s", f"{megabytes:.0f} MB")


if __name__ == "__main__":
    main()
