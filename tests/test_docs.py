"""Every example in the docs and the docstrings is run."""

import doctest
import importlib
import os
import pkgutil
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from programs import program

import pathproof

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
MODULES = [module.name for module in pkgutil.walk_packages(pathproof.__path__, "pathproof.")]


@pytest.fixture(autouse=True)
def _beside_the_examples(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    command("examples")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def assert_prints(command, line, expected):
    program, *arguments = shlex.split(line.replace("\\\n", ""))
    assert program == "pathproof"
    _, out, err = command(*arguments)
    expected = re.sub(r"\d+\.\d\d s\)", "... s)", expected)
    assert doctest.OutputChecker().check_output(expected, err + out, FLAGS), f"{line}\n{err}{out}"


def test_the_readmes_first_command_prints_what_it_shows(command):
    assert_prints(command, blocks(PAGES[0], "sh")[0].rpartition(".venv/bin/")[2], blocks(PAGES[0], "text")[0])


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "console")],
    ids=lambda page: f"{page.parent.name}-{page.name}",
)
def test_commands(command, page):
    for block in blocks(page, "console"):
        for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
            assert_prints(command, *re.split(r"(?<!\\)\n", example, maxsplit=1))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name
)
def test_python(page):
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    assert not doctest.DocTestRunner(optionflags=FLAGS).run(examples).failed


@pytest.mark.parametrize(("page", "study"), [("shell.md", "germany.toml"), ("guides/ci.md", "gate.toml")])
def test_study_files_are_quoted_as_they_ship(page, study):
    assert blocks(ROOT / "docs" / page, "toml") == [(ROOT / "examples" / study).read_text(encoding="utf-8")]


def test_the_ci_job_fails_a_change_for_the_worse(tmp_path):
    pin, job = blocks(ROOT / "docs" / "guides" / "ci.md", "sh")
    scripts = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run(script):
        settings = {
            "cwd": tmp_path / "examples",
            "env": os.environ | {"PATH": scripts},
            "capture_output": True,
        }
        return subprocess.run(["sh", "-ec", script], check=False, **settings).returncode

    commit = f"{program('git')} -c user.name=test -c user.email=test@example.org commit -m start"
    assert run(f"git init; git add igp.csv; {commit}; git update-ref refs/remotes/origin/main HEAD") == 0
    assert [run(pin), run(job), run(f"cp igp-changed.csv igp.csv\n{job}")] == [0, 0, 1]


def test_the_reference_has_every_public_name():
    text = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"^::: pathproof\.(\w+)", text, re.M)) == sorted(pathproof.__all__)


def test_docstrings():
    modules = [importlib.import_module(name) for name in MODULES if "__main__" not in name]
    outcomes = [doctest.testmod(module, optionflags=FLAGS) for module in modules]
    assert sum(outcome.attempted for outcome in outcomes)
    assert not sum(outcome.failed for outcome in outcomes)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
