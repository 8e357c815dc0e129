import json
import os
import pickle
from pathlib import Path

import pytest

from pathproof import InputError, Sweep, attest_check, cut, load, read, route, sweep, verify

STORED = Path(__file__).parent / "stored"


@pytest.fixture
def answer(three_ways):
    return cut(three_ways, [("s", "t")], length="ms", threshold=10, remove="links")


def contains(whole, part):
    if isinstance(part, dict):
        return all(key in whole and contains(whole[key], part[key]) for key in part)
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(contains, whole, part))
    return whole == part


@pytest.mark.parametrize("path", sorted(STORED.glob("*.json")), ids=lambda path: path.stem)
def test_answers_of_every_release_open_whole_and_verify(path):
    answer = load(path)
    assert contains(answer.to_dict(), json.loads(path.read_text(encoding="utf-8")))
    assert verify(read(STORED / "network.gml"), answer)


def test_sweep_tables_of_every_release_open_and_resume(write):
    table = write("table.csv", (STORED / "format-1-sweep.csv").read_bytes())
    stored = Sweep.load(table).rows
    assert [(row.threshold, row.method, row.value) for row in stored[:2]] == [(0, "exact", 0), (0, "gen", 0)]
    grid = {"thresholds": [0, 2], "methods": ["exact", "gen"], "remove": "links"}
    assert sweep(read(STORED / "network.gml"), [("Köln", "Mainz")], output=table, **grid).rows == stored


def test_statements_and_keys_of_every_release_keep_their_meaning():
    network, profile = read(STORED / "network.gml"), STORED / "format-1-certified.toml"
    checked = attest_check(
        network, STORED / "format-1.jws", signers=STORED / "format-1.pub", network_name="rhine"
    )
    assert (len(checked.accepted), checked.rejected) == (4, ())
    settled = route(network, "Köln", "Mainz", profile=profile).query["profile"]
    assert list(settled["node_sources"]["sealed"]["values"].values()) == [1]
    assert dict(settled["link_sources"]["sealed"]["values"]) == {"0": "yes"}


def test_circuits_of_every_release_open_whole():
    path = STORED / "tor" / "format-1.json"
    assert contains(load(path).to_dict(), json.loads(path.read_text(encoding="utf-8")))


def test_profiles_of_every_release_keep_their_meaning():
    network, profile = read(STORED / "network.gml"), STORED / "format-1-profile.toml"
    answer = route(network, "Köln", "Mainz", profile=profile, maximize="product(confidence)", k=2)
    assert [each.value for each in answer.routes] == pytest.approx([0.8, 0.25])


def test_an_answer_survives_saving_and_pickling(answer, tmp_path):
    answer.save(tmp_path / "answer.json")
    assert load(tmp_path / "answer.json") == answer == pickle.loads(pickle.dumps(answer))


def test_a_failed_save_leaves_the_old_file(answer, write, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        answer.save(write("answer.json", "old"))
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "needs a newer pathproof"),
        ({"question": "other"}, "does not know"),
        ({"value": "3"}, r"'answer.value' must be a number"),
        ({"value": float("nan")}, "must be a number"),
        ({"links": [{"index": 0}]}, r"answer.links\[0\] lacks the field 'source'"),
    ],
)
def test_a_damaged_answer_is_refused(answer, write, change, message):
    with pytest.raises(InputError, match=message):
        load(write("answer.json", json.dumps(answer.to_dict() | change)))
