"""What Python has beside the commands: studies, answers as outages, data frames and progress."""

import dataclasses
import json
import typing
from pathlib import Path

import numpy as np
import pytest

import pathproof
from pathproof import InputError, Link, Network, Progress
from pathproof.cli import main

GERMANY = Path(pathproof.__file__).parent / "examples" / "germany.toml"
TWINS = Network("abc", [0, 0, 1], [1, 1, 2], link_attributes={"ms": [1, 5, 1], "id": ["2", "0", "1"]})


@pytest.mark.parametrize("command", ["worst", "assess", "whatif"])
def test_a_study_asks_what_the_command_line_asks(command, capsys):
    main([command, str(GERMANY), "--json"])
    printed = json.loads(capsys.readouterr().out)
    answer = getattr(pathproof.study(GERMANY), command)()
    assert json.loads(answer.to_json())["query"] == printed["query"]
    assert (answer.value, capsys.readouterr()) == (printed["value"], ("", ""))


def test_a_keyword_replaces_what_a_study_says_and_none_takes_it_back():
    study = pathproof.study(GERMANY)
    query = study.whatif(pairs=[("Berlin", "Ulm")], threshold=9, weight=None).query
    assert (len(query["pairs"]), query["threshold"], query["stretch"], query.get("margin")) == (
        1,
        9,
        None,
        None,
    )
    assert study.whatif(margin=None).query.get("margin") is None
    assert study.keywords("assess")["up_to"] == 1
    assert pathproof.worst(study.network, **study.keywords("worst")).value == study.worst().value
    with pytest.raises(TypeError, match="strech"):
        study.worst(strech=2)


def test_a_study_finds_its_files_from_anywhere_and_notes_what_a_question_ignores(tmp_path, monkeypatch):
    (tmp_path / "links.csv").write_text("source,target,ms\na,b,1\nb,c,1\n")
    (tmp_path / "s.toml").write_text(
        'network = "links.csv"\nlength = "ms"\noutput = "x.json"\n[whatif]\ndirected = true'
    )
    monkeypatch.chdir(tmp_path)
    study = pathproof.study("s.toml")
    monkeypatch.chdir(tmp_path.parent)
    assert "route does not take length" in study.route(source="a", target="c").notes[0]
    answer = study.whatif(pairs=[("c", "a")])
    assert (study.network.directed, answer.pairs[0].before) == (False, None)


@pytest.mark.parametrize(
    ("text", "cause"), [("length = 'ms'", "names no network"), ("[[", "not TOML"), (None, "s.toml")]
)
def test_a_bad_study_is_refused(tmp_path, text, cause):
    if text is not None:
        (tmp_path / "s.toml").write_text(text)
    with pytest.raises(InputError, match=cause):
        pathproof.study(tmp_path / "s.toml")


def test_a_scenario_or_a_cut_can_be_taken_down_whatever_the_ids_of_the_links():
    asked = {"pairs": [("a", "b")], "length": "ms", "threshold": 2}
    scenario = pathproof.worst(TWINS, **asked).scenarios[0]
    for down in (scenario, pathproof.cut(TWINS, **asked, remove="links"), scenario.links, scenario.links[0]):
        answer = pathproof.whatif(TWINS, **asked, down=down)
        assert answer.pairs[0].after == 5
        assert pathproof.verify(TWINS, answer)


@pytest.mark.parametrize("link", [Link(2, "a", "b"), Link(3, "a", "b"), Link(-1, "b", "c")])
def test_a_link_of_another_network_cannot_be_taken_down(link):
    with pytest.raises(InputError, match="this network has no link"):
        pathproof.whatif(TWINS, all_pairs=True, down=link)


def test_a_network_comes_back_from_its_data_frames():
    network = pathproof.read(GERMANY.with_name("backbone.csv"), nodes=GERMANY.with_name("sites.csv"))
    links, nodes = network.links_to_frame(), network.nodes_to_frame()
    assert pathproof.read(links, nodes=nodes).hash == network.hash
    links.loc[0, "ms"] = np.inf
    assert np.isfinite(network.link_attributes["ms"]).all()


def test_an_attribute_does_not_hide_the_ends_of_a_link():
    network = Network("ab", [0], [1], link_attributes={"source": ["survey"], "source_": [1]})
    assert network.links_to_frame().to_dict("records") == [
        {"source": "a", "target": "b", "source__": "survey", "source_": 1}
    ]


def test_the_types_that_answers_hold_are_public():
    def held(kind):
        if dataclasses.is_dataclass(kind):
            yield kind.__name__
        fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
        inner = [field.type for field in fields if field.name not in ("proofs", "proof_file", "certificate")]
        for each in (*typing.get_args(kind), *inner):
            yield from held(each)

    kinds = [
        getattr(pathproof, name) for name in pathproof.__all__ if name.endswith(("Result", "Assessment"))
    ]
    assert {name for kind in kinds for name in held(kind)} - set(pathproof.__all__) == set()


def test_counted_work_reports_to_either_kind_of_function():
    reports, counts = [], []
    pathproof.assess(TWINS, all_pairs=True, stretch=2, progress=lambda news: reports.append(news))
    pathproof.assess(TWINS, all_pairs=True, stretch=2, progress=lambda *news: counts.append(news))
    assert isinstance(reports[-1], Progress)
    assert (reports[-1].done, reports[-1].total) == counts[-1]
