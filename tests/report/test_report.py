"""What the report says, apart from how a browser shows it."""

import html
import json
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from routed_networks import cases

from pathproof import InputError, Network, assess, read
from pathproof.questions.availability.downtime import most_minutes
from pathproof.report.units import share, unit_of


def data_of(page):
    return json.loads(re.search(r'id="data">(.*?)</script>', page, re.S)[1])


def words_of(page):
    return html.unescape(re.sub(r"<(script|style).*?</\1>|<[^>]*>", "", page, flags=re.S))


@given(cases(), st.sampled_from([None, 1, 2]))
def test_the_harm_of_each_failure_is_what_listing_every_route_gives(case, up_to):
    found = assess(
        case.network, case.pairs, stretch=1.5, up_to=up_to, threads=1, **case.model, **case.failing
    )
    data = data_of(found.report(threads=1))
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
    found = assess(read("topohub:sndlib/germany50"), all_pairs=True, stretch=1, up_to=1, time_limit=0)
    assert found.value is None
    assert "A single node failure is enough to break at least one pair." in found.report()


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
    assert unit_of({"length": length}, {}) == unit


def test_rounding_never_flatters():
    assert (share(1, 10**6), share(10**6 - 1, 10**6)) == ("under 0.1%", "over 99.9%")
    assert [most_minutes(each / 525_960) for each in (0, 355.1, 355, 0.001234)] == [0, 356, 355, 0.00124]
