"""What helps a newcomer: examples, suggestions, completion and colour."""

import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from programs import program

from pathproof.cli.commands import COMMANDS
from pathproof.cli.guide import EXAMPLES, TASKS


def test_help_groups_every_command_and_each_shows_its_example(command):
    assert sorted(name for names in TASKS.values() for name in names) == sorted(COMMANDS)
    assert {name.split()[0] for name in EXAMPLES} == set(COMMANDS)
    for name, example in EXAMPLES.items():
        assert f"pathproof {name} {example}".strip() in command(*name.split(), "--help")[1]


def test_the_examples_run_in_their_order(command, write):
    assert command("examples")[0] == 0
    for name, example in EXAMPLES.items():
        if name != "tor connect":
            status, _, err = command(*name.split(), *shlex.split(example))
            assert status == (name == "diff"), f"{name}: {err}"


def test_examples_never_replace_a_changed_file(command, write):
    command("examples")
    write("examples/igp.csv", "mine")
    assert command("examples")[0] == 2
    assert Path("examples/igp.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        ("source,target,igp_metric,Delay (ms)\na,b,5,1\nb,c,5,2\n", ["igp_metric", "attr('Delay (ms)')"]),
        ("source,target,delay,km\na,b,,1\nb,c,5,2\n", ["km"]),
        ("source,target\na,b\n", []),
    ],
)
def test_info_suggests_a_command_that_runs(command, write, table, flags):
    _, *words = shlex.split(command("info", write("my net.csv", table))[1].splitlines()[-1])
    assert [words[words.index(flag) + 1] for flag in ("--routing", "--length") if flag in words] == flags
    assert command(*words)[0] == 0


@pytest.mark.parametrize(
    ("shell", "script", "offered"),
    [
        (
            "bash",
            "source ./script; COMP_WORDS=(pathproof assess --base); COMP_CWORD=2; "
            "_shtab_pathproof; echo $COMPREPLY",
            "--baseline",
        ),
        (
            "zsh",
            'autoload compinit; compinit -uD; eval "$(<script)"; $precmd_functions; echo $_comps[pathproof]',
            "_shtab_pathproof",
        ),
        ("fish", "source ./script; complete -C 'pathproof assess --base'", "--baseline"),
    ],
)
def test_completion(command, write, shell, script, offered):
    write("script", command("completion", shell)[1])
    ran = subprocess.run([program(shell), "-c", script], capture_output=True, text=True, check=False)
    assert (ran.stdout.split()[:1], ran.stderr) == ([offered], "")


@pytest.mark.parametrize(
    ("is_terminal", "no_color", "has_colour"), [(True, "", True), (True, "1", False), (False, "", False)]
)
def test_colour_is_for_terminals_that_want_it(command, write, monkeypatch, is_terminal, no_color, has_colour):
    monkeypatch.setenv("NO_COLOR", no_color)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: is_terminal)
    asked = "cut", write("net.csv", "source,target\na,b\nb,c\n"), "--pair", "a", "c", "--threshold", 2
    assert ("\x1b[" in command(*asked)[1]) is has_colour
    assert "\x1b" not in command(*asked, "--json")[1]
