import re

import pytest
from format_samples import DIMACS

from pathproof import InputError, info, read

GML = """Creator "a test"
graph [
  # a comment
  directed 1
  node [ id 1 label "K&ouml;ln" graphics [ x 3 ] ]
  node [ id 2 label "R&region" ]
  edge [ source 1 target 2 ms 1.5 ]
  edge [ source 1 target 2 ]
]
"""


def test_gml_keeps_parallel_links_entities_and_nested_values(write):
    network = read(write("network", GML))
    assert (network.directed, network.node_ids, network.link_count) == (True, ("1", "2"), 2)
    assert network.node_attributes["label"].tolist() == ["Köln", "R&region"]
    assert network.node_attributes["graphics_x"][0] == 3
    assert info(network).link_attributes["ms"].missing == 1


def test_dimacs_arcs_are_one_way_and_unlinked_nodes_count(write):
    network = read(write("network", DIMACS))
    assert (network.directed, network.node_count) == (True, 4)
    assert network.link_attributes["weight"].tolist() == [5, 7]
    assert not read("network", directed=False).directed


def test_topohub_gives_names_demands_and_places():
    network = read("topohub:sndlib/germany50")
    assert (network.node_count, network.link_count, len(network.demands)) == (50, 88, 662)
    assert network.node_attributes["latitude"][network.find("berlin")] == pytest.approx(52.5, abs=0.1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GML[:-3], "line 2: a bracket opens and never closes"),
        (GML.replace("id 2", "id 1"), "line 6: a second node has the id '1'"),
        (GML.replace("target 2 ms", "target 9 ms"), "line 7: the target of this edge, '9', is no node's id"),
        ("graph [" + "a [" * 99, "nested more than 50 deep"),
        (DIMACS.replace("a 2 3", "a 2 5"), "line 5: '5' is not a node from 1 to 4"),
        (DIMACS.replace("4 2", "4 3"), "declares 3 links but lists 2"),
        (DIMACS.replace("4 2", "999999999999 2"), "too many"),
        ('{"nodes": []}', "is JSON"),
    ],
    ids=range(8),
)
def test_a_bad_file_is_refused_with_the_cause_and_place(write, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(write("network", content))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("topohub:germany50", "did you mean 'sndlib/germany50'"),
        ("topohub:../../etc", "has no network"),
        ("absent.csv", "cannot read absent.csv: no such file"),
        (7, "expected the path of a file"),
    ],
)
def test_a_bad_source_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        read(source)
