import json
import subprocess
import sys
from pathlib import Path

import pytest

CUT = ["cut", "links.csv", "--pair", "s", "t", "--length", "ms"]


@pytest.fixture(autouse=True)
def links(write):
    write("links.csv", "source,target,ms\ns,a,1\na,t,1\ns,b,2\nb,t,2\n")


def test_json_goes_to_output_and_notes_to_errors(command, write):
    question = ["--pair", "a", "b", "--stretch", 1, "--remove", "links"]
    status, out, err = command("cut", write("list", "a b\nb a\n"), *question, "--json")
    answer = json.loads(out)
    assert (status, answer["format"], answer["links"]) == (0, 1, [{"index": 0, "source": "a", "target": "b"}])
    assert answer["pairs"] == [{"source": "a", "target": "b", "threshold": 1, "before": 1, "after": None}]
    assert err.startswith("note: every link is listed both ways")


@pytest.mark.parametrize(
    ("flags", "status", "said"),
    [
        ("--threshold 2", 0, "Losing 1 node (cost 1) puts the pair over the limit.\nProven optimal"),
        ("--threshold 1", 0, "Nothing needs to fail"),
        ("--threshold 2 --cost inf", 1, "No cut exists"),
        ("--threshold 2 --method gest --samples 1000000000000 --time-limit 0.1", 3, "No cut was found"),
    ],
)
def test_the_exit_status_and_the_verdict(command, flags, status, said):
    outcome = command(*CUT, *flags.split())
    assert outcome[0] == status
    assert outcome[1].startswith(said)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "there is no limit"),
        ("--threshold x", "invalid float value"),
        ("--threshold 2 --pairs links.csv", "not allowed with"),
        ("--threshold 2 -o links.csv", "the question is read from it"),
        ("--threshold 2 -o absent/answer.json", "its folder does not exist"),
    ],
)
def test_bad_input_is_one_line_and_status_2(command, flags, message):
    status, out, err = command(*CUT, *flags.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_verify_reads_the_network_as_the_answer_did_and_notices_a_change(command, write):
    nodes = write("nodes.csv", "id,price\na,2\nb,3\n")
    command(*CUT, "--threshold", 4, "--directed", "--nodes", nodes, "--cost", "price", "-o", "answer.json")
    assert command("verify", "links.csv", "answer.json")[0] == 0
    write("links.csv", Path("links.csv").read_text() + "s,t,3\n")
    status, out, _ = command("verify", "links.csv", "answer.json")
    assert status == 1
    assert "still has a route of 3" in out


def test_control_characters_do_not_reach_the_terminal(command, write):
    write("links.csv", "source,target,ms,\x1b[2J\ns,\x1b[2J,1,\x1b[2J\n\x1b[2J,t,1,x\n")
    for arguments in (
        [*CUT, "--threshold", 2],
        [*CUT, "--threshold", 2, "--cost", "-1"],
        ["info", "links.csv"],
    ):
        shown = "".join(command(*arguments)[1:])
        assert "\x1b" not in shown
        assert r"\x1b[2J" in shown


@pytest.mark.parametrize("words", [["info", "links.csv"], ["tor", "path", "consensus"]])
def test_an_unknown_flag_points_to_the_help_of_its_command(command, words):
    status, _, err = command(*words, "--colour")
    assert status == 2
    assert f"--colour; see 'pathproof {' '.join(words[:-1])} --help'" in err


def test_help_imports_no_solver():
    script = "import sys; from pathproof.cli import main; main(['cut', '--help']); print(sorted(sys.modules))"
    shown = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "--threshold" in shown
    assert "highspy" not in shown
    assert "numpy" not in shown
