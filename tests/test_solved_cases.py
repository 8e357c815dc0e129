"""Answers on public networks that were worked out apart from pathproof."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from pathproof.cli.commands import COMMANDS


@pytest.mark.parametrize(
    "file",
    [
        "areas",
        "availability",
        "worst",
        "cut",
        "degrade",
        "faults",
        "files",
        "layers",
        "makes",
        "protect",
        "read",
        "route",
        "routers",
        "routing",
        "seclude",
        "traps",
    ],
)
def test_solved_cases(shared, write, command, file):
    cases = json.loads((shared / "cases" / f"{file}.json").read_text())
    cases = [case for case in cases if case["args"][0] in COMMANDS]
    assert cases
    for case in cases:
        for name, content in case.get("files", {}).items():
            write(name, content)
        arguments = [word.replace("{data}", str(shared / "data")) for word in case["args"]]
        status, out, err = command(*arguments, "--json")
        expected = dict(case["expect"])
        allowed = expected.pop("exit", 0)
        assert status in (allowed if isinstance(allowed, list) else [allowed]), (case["name"], err)
        if status == 2:
            assert all(words in err for words in expected.get("says", [])), case["name"]
            continue
        if "values" in expected:
            values = [route["value"] for route in json.loads(out)["routes"]]
            assert values == pytest.approx(expected["values"]), case["name"]
        if "value" in expected:
            value = pytest.approx(expected["value"], rel=expected.get("tolerance", 1e-6))
            assert json.loads(out)["value"] == value, case["name"]
        for field in expected.keys() & {"status", "nodes", "node_count", "link_count", "directed"}:
            assert json.loads(out)[field] == expected[field], case["name"]
        if "at_most" in expected:
            assert json.loads(out)["value"] <= expected["at_most"], case["name"]
        for words in expected.get("says", []):
            assert words in err, case["name"]
        pairs = json.loads(out).get("pairs", []) if out else []
        names = json.loads(out).get("names", {}) if out else {}
        for pair in expected.get("pairs_have", []):
            named = [
                each | {end: names.get(each[end]) for end in ("source", "target")} for each in pairs if names
            ]
            wanted = {
                name: value if isinstance(value, str | None) else pytest.approx(value)
                for name, value in pair.items()
            }
            assert any({name: each[name] for name in pair} == wanted for each in pairs + named), case["name"]
        for name, count in expected.get("pairs_count", {}).items():
            field = name.partition("=")[0]
            assert sum(f"{field}={pair[field]}" == name for pair in pairs) == count, case["name"]


@pytest.mark.parametrize("file", ["assurance", "misreads", "tune"])
def test_cases_with_several_steps(shared, file):
    scripts = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = [sys.executable, shared / "tools" / "check_cases.py", shared / "cases" / f"{file}.json"]
    done = subprocess.run(
        command, env=os.environ | {"PATH": scripts}, capture_output=True, text=True, check=False
    )
    assert (done.returncode, [line for line in done.stdout.splitlines() if line.startswith("FAIL")]) == (
        0,
        [],
    )
