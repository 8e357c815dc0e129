"""What the report says, apart from how a browser shows it."""

import html
import json
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routed_networks import cases
from sample_pages import EXAMPLES

from pathproof import InputError, Network, assess, load, protect, read, utilization, whatif
from pathproof.model.measured import Measured
from pathproof.questions.availability.downtime import most_minutes
from pathproof.report.figures import share


def data_of(page):
    return json.loads(re.search(r'id="data">(.*?)</script>', page, re.S)[1])


def words_of(page):
    return html.unescape(re.sub(r"<(script|style).*?</\1>|<[^>]*>", "", page, flags=re.S))


@given(cases(), st.sampled_from([None, 1, 2]))
def test_the_harm_of_each_failure_is_what_listing_every_route_gives(case, up_to):
    found = assess(
        case.network, case.pairs, stretch=1.5, up_to=up_to, threads=1, **case.model, **case.failing
    )
    data = data_of(found.report(threads=1, time_limit=None))
    table = {column["title"]: column["cells"] for column in data["tables"]["outages"]["columns"]}

    def broken(down):
        whole = [pair for pair in case.pairs if not {("node", int(end)) for end in pair} & down]
        lengths = [(case.length(pair), case.length(pair, down)) for pair in whole]
        return sum(math.isfinite(before) and after > 1.5 * before * (1 + 1e-9) for before, after in lengths)

    for failed, count in zip(table["what fails"], table["pairs broken"], strict=True):
        drawn = [data["elements"][str(element)] for element in failed]
        assert count == broken(
            {(kind, place) for each in drawn for kind in ("node", "link") for place in each[f"{kind}s"]}
        )
    listed = [table["pairs broken"][row] for row in data["tables"]["outages"]["rows"]]
    assert list(filter(None, listed)) == sorted(filter(None, map(broken, case.elements)), reverse=True)


def test_traffic_decides_the_order_of_failures_and_pairs(write):
    star = Network("habc", [0, 0, 0], [1, 2, 3])
    pairs = write("pairs.csv", "source,target,volume\nh,a,1\nh,b,98\nh,c,1\n")
    page = assess(star, pairs, threshold=1, remove="links", up_to=1).report()
    assert re.search(r"h \u2013 b\s*1 pair\s*98.0%", words_of(page))
    assert data_of(page)["tables"]["pairs"]["columns"][2]["cells"] == [98, 1, 1]


def test_only_what_is_proven_is_green(three_ways):
    asked = {"pairs": [("s", "t")], "length": "ms", "threshold": 5}
    tones = [
        re.search(r'id="verdict" class="(\w+)"', assess(three_ways, **asked, **more).report())[1]
        for more in ({"require": 2}, {"require": 3}, {"require": 3, "up_to": 1})
    ]
    assert tones == ["good", "bad", "open"]


def test_a_report_says_what_an_assessment_that_was_cut_short_missed(timer):
    found = assess(
        read("topohub:sndlib/germany50"), all_pairs=True, stretch=1, up_to=1, require=2, time_limit=0
    )
    assert found.value is None
    words = words_of(found.report(time_limit=None))
    assert re.search(r"For [\d,]+ of the 1,225 pairs, a single node failure is enough to break", words)
    assert ("N-1 is not met." in words, "Then all pairs survive" in words) == (True, True)
    assert not re.search("could not be decided|before any pair was found", words)


def test_a_report_without_time_claims_nothing(timer):
    found = assess(read("topohub:sndlib/germany50"), all_pairs=True, stretch=1, up_to=1, time_limit=None)
    page = found.report(time_limit=0, link_failure=0.01)
    assert "Time ran out before a fix for the pairs was worked out." in words_of(page)
    assert "Time ran out before this was worked out." in words_of(page)


def test_the_downtime_after_hardening_is_that_of_the_links_that_can_still_fail():
    network = Network("abc", [0, 1, 1], [1, 2, 2])
    found = assess(network, [("a", "c")], remove="links", up_to=1)
    words = words_of(found.report(link_failure=0.01, time_limit=None))
    today, after = most_minutes(1 - 0.99 * (1 - 0.01**2)), most_minutes(0.01**2)
    assert f"the weakest pair{today:,.0f} min{after} min" in words
    assert "Harden 1 link. Then all pairs survive any one link failure. No prices were given" in words


def test_a_fix_by_metrics_alone_keeps_todays_limits():
    links = {"metric": [1, 1, 1, 5, 5], "ms": [2, 9, 9, 1, 2]}
    network = Network("stab", [0, 0, 2, 0, 3], [1, 2, 1, 3, 1], link_attributes=links)
    asked = {"routing": "metric", "length": "ms", "stretch": 2, "remove": "links", "up_to": 1}
    words = words_of(assess(network, [("s", "t")], **asked).report(link_failure=0.01, time_limit=None))
    assert "1 change of metric takes the count of broken pairs from 1 to 0" in words
    assert "With nothing built or hardened, all pairs survive" in words
    whole = 0.99**2  # today the quick detour is taken only while the slow one is down too
    today, after = most_minutes(0.01 * (1 - (1 - whole) * whole)), most_minutes(0.01 * (1 - whole))
    assert f"{today:,.0f} min{after:.0f} min" in words


@pytest.mark.parametrize(("name", "reading"), [("isis.txt", {}), ("areas.csv", {"area": "all"})])
def test_the_load_under_each_failure_is_what_utilization_gives_with_it_down(name, reading):
    network = read(EXAMPLES / name, **reading)
    ids = network.node_ids
    traffic = [(one, other, 1 + len(one) * at) for one in ids for at, other in enumerate(ids) if one != other]
    asked = {"traffic": traffic, "routing": "metric", "capacity": 70}
    data = data_of(utilization(network, **asked, up_to=1).report(time_limit=None))
    view = data["views"]["load"]
    assert len(view["under"]) >= network.node_count + network.link_count
    for key, (arcs, steps) in view["under"].items():
        shown = dict(enumerate(view["steps"])) | dict(zip(arcs, steps, strict=True))
        link = int(key) - network.node_count
        ends = [ids[each[link]] for each in (network.sources, network.targets)] if link >= 0 else None
        found = utilization(
            network, **asked, **({"down_link": [ends]} if ends else {"down": [ids[int(key)]]})
        )
        true = {(arc.link, network.find(arc.source)): 1000 * arc.utilization for arc in found.arcs}
        for arc, step in shown.items():
            assert 0 <= step - true.get((view["links"][arc], view["sources"][arc]), 0) + 1e-6 < 1.001


def test_across_areas_each_failure_keeps_detours_however_many_pairs_it_cuts_off(monkeypatch):
    monkeypatch.setattr("pathproof.report.tables._ROOM", 100)
    monkeypatch.setattr("pathproof.report.tables._LEAST_ROOM_FOR_HITS", 0)
    monkeypatch.setattr("pathproof.report.tables._OUTAGES_IN_FULL", 0)
    network = read(EXAMPLES / "areas.csv", area="all")
    found = assess(network, all_pairs=True, routing="metric", remove="nodes,links", up_to=1)
    tables = data_of(found.report(time_limit=None))["tables"]
    cut_off = next(each["cells"] for each in tables["outages"]["columns"] if "cut off" in each["title"])
    for (first, end, total), lost in zip(tables["outages"]["hits"], cut_off, strict=True):
        assert 0 < end - first <= 2
        assert any(tables["hits"]["after"][first:end]) == (total > lost)


@pytest.mark.parametrize(
    "words",
    [
        ["whatif", "--all-pairs", "--down", "Paris"],
        ["protect", "--all-pairs", "--remove", "links"],
        ["tune", "--all-pairs", "--routing", "metric", "--length", "ms", "--threshold", 999],
        ["diff", EXAMPLES / "igp-changed.csv"],
    ],
)
def test_commands_write_a_page_and_a_loaded_answer_gives_the_same(words, command, write, tmp_path):
    for output in ("page.html", "answer.json"):
        assert command(words[0], EXAMPLES / "igp.csv", *words[1:], "-o", output)[0] == (words[0] == "diff")
    assert 'id="verdict"' in (page := (tmp_path / "page.html").read_text(encoding="utf-8"))
    assert words[0] == "diff" or load("answer.json").report() == page


def test_bad_chances_and_units_are_refused(three_ways, command, write):
    found = assess(three_ways, [("s", "t")], threshold=5)
    with pytest.raises(InputError, match="unit"):
        found.report(unit=3)
    asked = write("net.csv", "source,target\na,b\n"), "--all-pairs", "--threshold", 2, "-o", "report.html"
    status, out, err = command("assess", *asked, "--link-failure", 2)
    assert (status, out) == (2, "")
    assert "link" in err


@pytest.mark.parametrize(
    ("length", "unit"),
    [
        ("delay_ms", "ms"),
        ("km / 200 + 0.1", "ms"),
        ("1", "hops"),
        ("ms * 2", ""),
        ("cost_per_km", ""),
        ("dist", ""),
    ],
)
def test_a_unit_is_named_only_where_the_expression_names_it(length, unit):
    assert Measured.of({"length": length}, {}).unit == unit


def test_rounding_never_flatters():
    assert (share(1, 10**6), share(10**6 - 1, 10**6)) == ("under 0.1%", "over 99.9%")
    assert [most_minutes(each / 525_960) for each in (0, 355.1, 355, 0.001234)] == [0, 356, 355, 0.00124]


@settings(max_examples=30)
@given(cases(), st.sampled_from([{}, {"stretch": 1.5}]))
def test_every_command_has_a_page_for_any_network(case, limit):
    network, quick = case.network, {"threads": 1, "time_limit": None}
    model = case.model if case.is_routed else {}  # load refuses to follow lengths that are 0 or far apart
    loads = {"traffic": [(*pair, 3) for pair in case.pairs], "capacity": 2}
    answers = [
        whatif(network, case.pairs, down=case.pairs[0][:1], **limit, **loads, **model, **quick),
        protect(network, case.pairs, **limit, **model, **case.failing, **quick),
        utilization(network, **loads, up_to=1, module=1, **model, **case.failing, **quick),
        assess(network, case.pairs, up_to=1, **limit, **loads, **model, **case.failing, **quick),
    ]
    for answer in answers:
        data = data_of(answer.report(time_limit=1))
        for table in data["tables"].values():
            assert len({len(column["cells"]) for column in table["columns"]}) == 1
        assert data["views"]
