import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from pathproof import Network
from pathproof.cli import main

_COMMON = {"database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=120, derandomize=True, **_COMMON)
settings.register_profile("thorough", max_examples=3000, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_is_heard():
    """A suite that a script starts in the background inherits Ctrl-C as ignored, and hands that on."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file in a fresh working folder, and returns its name."""
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write


@pytest.fixture
def command(capsys):
    """Runs the command line, and returns its exit status, output and errors."""

    def command(*arguments):
        return main(list(map(str, arguments))), *capsys.readouterr()

    return command


@pytest.fixture
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs the public networks and solved cases in ../shared")
    return folder


@pytest.fixture
def three_ways():
    """From s to t by a in 2 ms, by b in 4 ms and by c in 10 ms."""
    return Network(
        "sabct",
        [0, 1, 0, 2, 0, 3],
        [1, 4, 2, 4, 3, 4],
        node_attributes={"country": ["DE", "DE", "FR", None, "DE"], "price": [1, 5, 3, 2, 1]},
        link_attributes={"ms": [1, 1, 2, 2, 5, 5]},
    )


class Timer:
    """Time that stands still until the test says that it has run out."""

    seconds = 0.0

    def __call__(self):
        return self.seconds

    def runs_out_once(self, condition=lambda *_: True):
        """A function for `progress`."""

        def watch(*progress):
            if not self.seconds and condition(*progress):
                self.seconds = 1e6

        return watch


@pytest.fixture
def timer(monkeypatch):
    monkeypatch.setattr("pathproof.support.stopwatch.now", timer := Timer())
    return timer
