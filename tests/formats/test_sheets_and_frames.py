# ruff: noqa: RUF001
import datetime

import pandas as pd
import pytest
from format_samples import workbook

from pathproof import InputError, cut, read

LINKS = [["Backbone"], [], ["A", "Z", "ms"], [7, "007", 2.5], ["007", "NA", 1.25], [None], [7, "NA", 9]]
NODES = [["ID", "country", "since"], ["lone", "NO", datetime.date(2020, 1, 2)], [7, "NA"]]


def test_a_workbook_has_links_nodes_and_demands_on_their_sheets(write):
    book = workbook(Notes=[["read me"]], Sites=NODES, Fibre=LINKS, Demands=[["from", "to"], [7, "NA"]])
    network = read(write("book", book))
    assert network.node_ids == ("lone", "7", "007", "NA")
    assert network.node_attributes["country"].tolist() == ["NO", "NA", None, None]
    assert network.node_attributes["since"][0] == "2020-01-02"
    assert cut(network, demands=True, threshold=5, length="ms").nodes == ("007",)
    assert "not read: 'Notes'" in network.notes[-1]


def test_nodes_and_pairs_may_be_in_workbooks_of_their_own(write):
    network = read(write("links", workbook(Sheet1=LINKS)), nodes=write("nodes", workbook(Sheet1=NODES)))
    assert network.node_attributes["country"].tolist() == ["NA", None, None]
    pairs = write("pairs", workbook(Sheet1=[["Here", "There", "Limit"], [7, "NA", 5]]))
    assert cut(network, pairs, pair_ends=("here", "there"), length="ms").nodes == ("007",)


def test_two_sheets_of_links_need_a_choice(write):
    write("book", workbook(Old=LINKS[:4], New=LINKS))
    with pytest.raises(InputError, match="which of the sheets 'Old', 'New' holds the links"):
        read("book")
    assert read("book", sheet="new").link_count == 3
    with pytest.raises(InputError, match="nothing on a sheet 'Newer'"):
        read("book", sheet="Newer")


def test_a_fault_in_a_workbook_names_the_sheet_and_row(write):
    with pytest.raises(InputError, match="sheet 'Links', row 8: a link needs a source and a target"):
        read(write("book", workbook(Links=[*LINKS, ["x"]])))


def test_frames_keep_their_types_and_an_index_may_hold_the_ids():
    links = pd.DataFrame({"u": [1.0, 2.0], "v": [2, 3], "ms": [0.1 + 0.2, None], "zip": ["12", None]})
    nodes = pd.DataFrame({"up": pd.array([True, None], "boolean")}, index=[3, 1])
    network = read(links, nodes=nodes, directed=True)
    assert (network.node_ids, network.directed, dict(network.origin)) == (("1", "2", "3"), True, {})
    assert network.link_attributes["ms"][0] == 0.1 + 0.2
    assert network.link_attributes["zip"].tolist() == ["12", None]
    assert network.node_attributes["up"][2] == 1
    assert cut(network, pd.DataFrame({"src": [1], "dst": [3], "threshold": [2]})).nodes == ("2",)


def test_a_frame_with_other_titles_needs_its_ends_named():
    links = pd.DataFrame({"ms": [1, 2], "here": ["a", None], "there": ["b", "c"]})
    with pytest.raises(InputError, match="name the ends with --ends"):
        read(links)
    with pytest.raises(InputError, match="row 1: a link needs a source and a target"):
        read(links, ends=("here", "there"))
    assert read(links[:1], ends=("there", "here")).node_ids == ("b", "a")


def test_flags_name_the_columns_and_the_code_page_and_verify_remembers_them(write, command):
    write("links", "Сеть\nмс;Откуда;Куда\n1,5;Омск;Уфа\n2;Уфа;Тверь\n".encode("cp1251"))
    write("nodes", "цена;город\n4;Уфа\n".encode("cp1251"))
    write("pairs", "Из;Куда\nОмск;Тверь\n".encode("cp1251"))
    reading = ["--encoding", "cp1251", "--ends", "откуда", "куда", "--nodes", "nodes", "--node-key", "город"]
    question = ["--pairs", "pairs", "--pair-ends", "из", "куда", "--threshold", 4, "--cost", "цена"]
    status, output, _ = command("cut", "links", *reading, *question, "--length", "мс", "-o", "answer")
    assert (status, "cost 4" in output) == (0, True)
    assert command("verify", "links", "answer")[0] == 0
