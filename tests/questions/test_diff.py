"""What changed between two networks."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_domains import random_domain

from pathproof import InputError, Network, convert, diff, read

OLD = "source,target,metric,ms,capacity\na,b,1,1,10\nb,c,1,1,10\na,c,5,9,2\n"


def shuffled(network, chance, dropped=0):
    """In another order, with some links turned round and the last few left out."""
    nodes = np.array(chance.sample(range(network.node_count), network.node_count))
    links = np.array(chance.sample(range(network.link_count), network.link_count - dropped))
    is_turned, place = np.array([chance.random() < 0.5 for _ in links]), np.argsort(nodes)
    columns = {name: column[links] for name, column in network.link_attributes.items()}
    ways = columns["metric"], columns["metric__back"]
    columns["metric"], columns["metric__back"] = np.where(is_turned, ways[::-1], ways)
    ends = place[network.sources[links]], place[network.targets[links]]
    attributes = {name: column[nodes] for name, column in network.node_attributes.items()}
    ids = [network.node_ids[node] for node in nodes]
    return Network(
        ids, *np.where(is_turned, ends[::-1], ends), node_attributes=attributes, link_attributes=columns
    )


@given(st.randoms(use_true_random=True), st.integers(0, 3))
def test_order_and_direction_are_no_change(chance, dropped):
    old = random_domain(chance, "ospf")
    found = diff(old, new := shuffled(old, chance, dropped))
    assert found.value == len(found.links_removed) == len(diff(new, old).links_added) == dropped


@pytest.mark.parametrize("name", ["copy.graphml", "copy.gml", "copy.json"])
def test_the_format_is_no_change(shared, tmp_path, name):
    convert(old := read(shared / "data/frr/isis-overload.txt"), tmp_path / name)
    assert diff(old, read(tmp_path / name)).value == 0


def test_each_change_is_listed_with_both_values():
    old = Network("abc", [0, 0, 1], [1, 1, 2], link_attributes={"id": ["x", "y", "z"], "metric": [1, 2, 3]})
    columns = {"id": ["y", "x", "w"], "metric": [2, 1, 3], "metric__back": [7, 1, 3]}
    new = Network(
        "abd", [0, 0, 1], [1, 1, 2], node_attributes={"overload": [1, 0, 0]}, link_attributes=columns
    )
    found = diff(old, new)
    assert (found.nodes_added, found.nodes_removed, found.value) == (("d",), ("c",), 6)
    assert [dict(each.attributes) for each in found.changed] == [
        {"overload": (0, 1)},
        {"metric__back": (2, 7)},
    ]
    assert "link a to b [y]  metric__back from 2 to 7" in str(found)


def test_a_lan_with_another_designated_router_is_the_same_lan():
    old, new = (Network(["a", "b", lan], [0, 1], [2, 2], node_attributes={"lan": [0, 0, 1]}) for lan in "LM")
    assert diff(old, new).value == 0


def test_pairs_move_against_the_old_limit_and_links_fill(write, command):
    files = write("old.csv", OLD), write("new.csv", OLD.replace("b,c,1,", "b,c,9,"))
    load = "--traffic", write("traffic.csv", "source,target,volume\na,c,4\n"), "--capacity", "capacity"
    asked = "--all-pairs", "--routing", "metric", "--length", "ms", "--stretch", "2"
    status, out, _ = command("diff", *files, *asked, *load, "--json")
    found = json.loads(out)
    assert status == found["value"] == 1
    assert [
        (pair["source"], pair["threshold"], pair["after"], pair["broken"]) for pair in found["moved"]
    ] == [
        ("a", 4, 9, True),
        ("b", 2, 10, True),
        ("c", 4, 9, True),
        ("c", 2, 10, True),
    ]
    assert found["filled"] == [{"link": 2, "source": "a", "target": "c", "before": 0, "after": 2}]
    assert command("diff", files[0], files[0], *asked, *load)[0] == 0


def test_the_verdict_and_the_page_name_what_was_modelled(shared):
    one_area = read(shared / "data" / "ospf" / "cisco-ios-abr.txt", area="0")
    found = diff(one_area, one_area, all_pairs=True, routing="metric", stretch=2)
    assert "Traffic follows 'metric'" in str(found)
    assert "over 2 times what it was in the old network" in found.report()
    assert found.caveats
    assert all(each[1:] in str(found) for each in found.caveats)
    assert "modelled" not in str(diff(one_area, one_area))


def test_a_pair_whose_end_is_gone_is_broken():
    (pair,) = diff(Network("abc", [0, 1], [1, 2]), Network("ab", [0], [1]), [("a", "c"), ("a", "b")]).moved
    assert (pair.target, pair.before, pair.after, pair.broken) == ("c", 2, None, True)


def test_options_that_would_be_ignored_are_refused():
    network = Network("ab", [0], [1])
    with pytest.raises(InputError, match="pairs or traffic"):
        diff(network, network, length=1)
    with pytest.raises(InputError, match="one-way"):
        diff(network, Network("ab", [0], [1], directed=True))
