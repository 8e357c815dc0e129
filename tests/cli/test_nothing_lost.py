import pickle
import re
import subprocess
import sys
import threading
from pathlib import Path
from xml.etree import ElementTree

import pytest

import pathproof
from pathproof import InputError, Network, load, protect, read, whatif

LINKS = "source,target\na,b\nb,c\n"


@pytest.mark.parametrize(
    ("name", "content", "arguments"),
    [
        ("safe.limits.csv", "source,target\na,b\n", "protect n.csv --pairs safe.limits.csv --write safe.gml"),
        (
            "safe.nodes.csv",
            "source,target,price\na,c,1\n",
            "protect n.csv --all-pairs --candidates safe.nodes.csv --write safe.csv",
        ),
        ("probes.csv", "id,old\na,0\n", "whatif n.csv --all-pairs --profile p.toml -o probes.csv"),
        (
            "probes.csv",
            "id,old\na,0\n",
            "sweep n.csv --all-pairs --thresholds 1 --profile p.toml -o probes.csv",
        ),
        ("l.csv", "source,target,ms\na,b,1\n", "generate pairs n.csv 1 --links l.csv -o l.csv"),
        ("s.toml", 'network = "n.csv"\nall-pairs = true\n', "whatif s.toml -o s.toml"),
    ],
)
def test_no_output_replaces_an_input(command, write, name, content, arguments):
    write("n.csv", LINKS), write(name, content)
    write("p.toml", 'format = 1\n[node_sources]\nold = { table = "probes.csv" }\n')
    status, _, errors = command(*arguments.split())
    assert (status, "the question is read from it" in errors, Path(name).read_text()) == (2, True, content)


def test_a_plan_spares_its_inputs_in_python_too(write):
    plan = protect(read(write("n.csv", LINKS)), write("safe.limits.csv", "source,target\na,b\n"))
    with pytest.raises(InputError, match="the question is read from it"):
        plan.write("safe.gml")
    assert not Path("safe.gml").exists()


@pytest.mark.parametrize(
    ("redirection", "message"), [(">&-", "standard output is closed"), (">/dev/full", "No space left")]
)
def test_an_answer_that_cannot_be_printed_is_still_saved(write, redirection, message):
    write("n.csv", LINKS)
    script = f'"$0" -m pathproof whatif n.csv --all-pairs -o a.json {redirection}'
    done = subprocess.run(["sh", "-c", script, sys.executable], capture_output=True, text=True, check=False)
    assert (done.returncode, message in done.stderr, load("a.json").value) == (2, True, 0)


def test_messages_name_the_true_cause(command, write, monkeypatch):
    write("n.csv", LINKS), write("s.toml", 'network = "n.csv"\nall-pairs = true\noutput = "a\\u0000.json"\n')
    assert re.search("s.toml: output: .* NUL", command("worst", "s.toml")[2])
    assert (
        "must be a finite number, but is nan"
        in command("whatif", "n.csv", "--all-pairs", "--threshold", "nan")[2]
    )

    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    status, _, errors = command("worst", "n.csv", "--all-pairs")
    assert (status, "another thread" in errors) == (2, True)


def test_junit_tests_have_their_own_names_and_say_what_was_modelled(command, write):
    write("n.csv", LINKS), write("p.csv", "source,target,threshold\na,b,1\na,b,0.5\na,b,1\n")
    command("assess", "n.csv", "--pairs", "p.csv", "--up-to", 1, "--require", 2, "--junit", "r.xml")
    tests = ElementTree.parse("r.xml").findall(".//testcase")
    assert [test.get("name") for test in tests] == ["a to b", "a to b (2)", "a to b (3)"]
    assert all(
        re.search("Nodes may fail; links.*not modelled", test.findtext("system-out")) for test in tests
    )


def test_svg_holds_only_what_xml_allows(tmp_path):
    names = ["a\uffff", "b\x0b", "c\ud800"]
    whatif(Network(names, [0, 1], [1, 2]), all_pairs=True, down=names[1]).plot(tmp_path / "p.svg")
    assert ElementTree.parse(tmp_path / "p.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_every_answer_can_be_pickled(command, write, protocol):
    write("n.csv", LINKS), command("examples")
    network, wide = read("examples/backbone.csv"), read("topohub:sndlib/germany50")
    asked = {"pairs": [("London", "Vienna")], "length": "ms", "stretch": 1.5, "certify": True}
    answers = [
        *(
            getattr(pathproof, name)(network, **asked)
            for name in ("cut", "degrade", "whatif", "worst", "protect", "assess")
        ),
        pathproof.route(network, "London", "Vienna", k=2, profile="examples/shared-risks.toml", certify=True),
        pathproof.route(network, "London", "Vienna", k=2, disjoint="nodes", certify=True),
        pathproof.seclude(network, ["London", "Vienna", "Paris"], certify=True),
        pathproof.whatif(wide, all_pairs=True, down="Berlin"),
        pathproof.assess(wide, all_pairs=True, stretch=2, up_to=1),
        pathproof.availability(wide, all_pairs=True, link_failure=1e-6),
        pathproof.tor_path("examples/consensus"),
        pathproof.info(read("examples/isis.txt")),
        *map(load, sorted((Path(__file__).parents[1] / "stored").glob("*.json"))),
    ]
    for answer in answers:
        assert pickle.loads(pickle.dumps(answer, protocol)).to_json() == answer.to_json()
