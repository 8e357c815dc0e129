"""Small queries from the shell, beside a Python that only imports NumPy and HiGHS."""

import compileall
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from instances import PublicData
from measuring import in_turn
from table import Row, duration, times

import pathproof

NETWORK = "topohub:sndlib/germany50"
PAIRS = "--pair Hamburg Muenchen --pair Berlin Koeln --length dist --stretch 1.25"
QUERIES = {
    "cut": f"{PAIRS} --remove links",
    "degrade": PAIRS,
    "route": "Berlin Koeln --minimize sum(link.dist) -k 3",
    "seclude": "Berlin Koeln",
}


def launch(*command: str | Path) -> None:
    subprocess.run(command, check=True, capture_output=True)


def rows(_: PublicData) -> Iterator[Row]:
    # pip does this for an ordinary install, but not for an editable one.
    compileall.compile_dir(Path(pathproof.__file__).parent, quiet=1)
    program = Path(sysconfig.get_path("scripts"), "pathproof")
    bare = partial(launch, sys.executable, "-c", "import numpy, highspy")
    for command, arguments in QUERIES.items():
        (ours, floor), _ = in_turn([partial(launch, program, command, NETWORK, *arguments.split()), bare], 31)
        cells = (
            duration(ours),
            f"importing NumPy and HiGHS: {duration(floor)}",
            f"{times(ours / floor)} as long",
        )
        yield Row(f"`{command}` on germany50", *cells, "2 times", ours <= 2 * floor)
