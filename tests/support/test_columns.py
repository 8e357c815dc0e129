"""Long lists of records as columns: in memory, as JSON, and as a NumPy archive."""

import contextlib
import json
import zipfile
from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pathproof import InputError, Network, assess, availability, load, read, verify, whatif
from pathproof.support import json_columns, ordering
from pathproof.support.rows import Rows

LIMIT = {"all_pairs": True, "length": "dist", "stretch": 1.4}
GERMANY = read("topohub:sndlib/germany50")
ANSWERS = {
    "assess": lambda: assess(GERMANY, **LIMIT, up_to=2, remove="nodes,links"),
    "whatif": lambda: whatif(GERMANY, **LIMIT, down=["Kassel"]),
    "availability": lambda: availability(GERMANY, **LIMIT, link_failure=1e-4, precision=1e-4),
    "with a baseline": lambda: assess(GERMANY, **LIMIT, up_to=1, baseline=assess(GERMANY, **LIMIT, up_to=1)),
    "few pairs": lambda: whatif(GERMANY, [("Berlin", "Ulm")]),
}


@pytest.fixture(autouse=True)
def in_small_batches(monkeypatch):
    monkeypatch.setattr(json_columns, "_CHARACTERS_AT_ONCE", 5_000)


@pytest.mark.parametrize("suffix", ["json", "npz"])
@pytest.mark.parametrize("kind", ANSWERS)
def test_an_answer_opens_whole_in_either_form(tmp_path, kind, suffix):
    (answer := ANSWERS[kind]()).save(path := tmp_path / f"answer.{suffix}")
    loaded = load(path)
    assert loaded == answer
    assert json.loads(loaded.to_json()) == json.loads(answer.to_json())
    assert isinstance(loaded.pairs, Rows) == (kind != "few pairs")
    assert verify(GERMANY, path, time_limit=0).valid


def test_numpy_alone_reads_the_archive(tmp_path):
    (answer := ANSWERS["assess"]()).save(tmp_path / "answer.npz")
    with np.load(tmp_path / "answer.npz") as archive:
        names = json.loads(archive["answer.json"])["pairs"]["columns"]["source"]["values"]
        assert [names[code] for code in archive["pairs.source"]] == [pair.source for pair in answer.pairs]
        assert archive["pairs.before"].tolist() == [pair.before for pair in answer.pairs]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"failures": 2,', '"failures": 2.5,', "must be a whole number"),
        ('"status": "unknown"', '"status": "safe"', "must be optimal or"),
        ('"failures": 2,', '"failures": true,', "must be a whole number"),
        ('"bound": 3,', "", "lacks the field 'bound'"),
        ('"to_disconnect": null', '"to_disconnect": NaN', "must be a whole number"),
        ('"route_after": []', '"route_after": [null]', "route_after"),
    ],
)
def test_one_wrong_value_among_thousands_is_refused(write, old, new, message):
    start, _, end = ANSWERS["assess"]().to_json().rpartition(old)
    with pytest.raises(InputError, match=message):
        load(write("answer.json", start + new + end))


DAMAGE = [b"\xff", b"9", b"0", b"-", b""]


@pytest.fixture
def members(tmp_path):
    # The time taken, and the order in which threads finish, would shift where the damage falls.
    answer = assess(GERMANY, **LIMIT, up_to=2, remove="nodes,links", threads=1)
    replace(answer, seconds=0.0).save(whole := tmp_path / "whole.npz")
    with zipfile.ZipFile(whole) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def is_refused(path, members, name, at, damage):
    with zipfile.ZipFile(path, "w") as archive:
        for each, data in (members | {name: members[name][:at] + damage + members[name][at + 1 :]}).items():
            archive.writestr(each, data)
    with contextlib.suppress(InputError):
        load(path).to_json()
        return False
    return True


def test_a_damaged_archive_opens_or_gives_a_clear_error(members, tmp_path):
    chance, refused = Random(0), 0
    for _ in range(150):
        name = chance.choice(["answer.json", chance.choice(list(members))])
        at = chance.randrange(min(len(members[name]), 2000))
        refused += is_refused(tmp_path / "damaged.npz", members, name, at, chance.choice(DAMAGE))
    assert 0 < refused < 150


def test_a_header_with_any_byte_missing_or_not_text_is_refused(members, tmp_path):
    path, name = tmp_path / "damaged.npz", "pairs.source.npy"
    for at in range(8, members[name].index(b"}") + 1):
        refused = {damage for damage in DAMAGE if is_refused(path, members, name, at, damage)}
        assert refused >= {b"\xff", b""}, at


def test_json_under_the_archives_name_still_opens(write):
    assert load(write("old.npz", (answer := ANSWERS["few pairs"]()).to_json())) == answer


@given(st.lists(st.tuples(*[st.sampled_from([-np.inf, 0, 1, 2.5])] * 2), min_size=1, max_size=60))
def test_the_first_few_are_those_of_a_whole_sort(rows):
    keys = np.array(rows).T
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ordering, "_FEW", 3)
        patch.setattr(ordering, "_AT_ONCE", 7)
        order = ordering.Order(len(rows), lambda places: keys[:, places])
        for count in (2, 3, 60):
            assert order.first(count).tolist() == np.lexsort(keys)[:count].tolist()


def test_long_routes_are_listed_for_fewer_pairs_and_a_note_says_so(monkeypatch):
    monkeypatch.setattr("pathproof.simulation.tracing._MOST_LINKS", 3000)
    ring = Network(range(60), range(60), [*range(1, 60), 0])
    answer = whatif(ring, all_pairs=True, down=[7])
    traced = [bool(pair.route_before) for pair in answer.pairs]
    assert 100 <= sum(traced) == traced.index(False) < 400
    assert "routes of fewer pairs" in " ".join(answer.notes)
    assert verify(ring, answer).valid
