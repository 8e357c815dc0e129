"""Pages, as Chromium and Firefox show them."""

import csv
import json
import math
import re

import browsers
import pytest
import sample_pages
from hypothesis import given, settings
from hypothesis import strategies as st
from programs import wait_for
from routed_networks import cases
from sample_pages import NASTY

from pathproof import Network, assess

LAPTOP, PHONE = {"width": 1440, "height": 900}, {"width": 390, "height": 844}
SIZES = pytest.mark.parametrize("name", ["germany", "large"])
OTHERS = ["ring", "congested", "spans", "islands", "change", "load", "metrics", "plan", "difference"]


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("pages")


@pytest.fixture
def page_file(folder, request):
    """Each is made when a test first asks for it."""

    def made(name):
        if not (path := folder / f"{name}.html").exists():
            getattr(sample_pages, name)(
                path, *([request.getfixturevalue("shared")] if name == "large" else [])
            )
        return path

    return made


@pytest.fixture(scope="module")
def chromium():
    with browsers.chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    with browsers.firefox(tmp_path_factory.mktemp("firefox")) as page:
        yield page


@pytest.fixture
def chromium_page(chromium):
    """Any console message, error or further request fails the test."""
    page, events = chromium.new_page(has_touch=True), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda happening: events.append(str(happening)))
    page.on("request", lambda request: request.is_navigation_request() or events.append(request.url))
    yield page
    page.close()
    assert events == []


def _opener(page, page_file):
    def show(name, screen=LAPTOP):
        page.set_viewport_size(screen)
        page.goto(page_file(name).as_uri())
        return page

    return show


@pytest.fixture(params=["chromium_page", "firefox"])
def show(request, page_file):
    return _opener(request.getfixturevalue(request.param), page_file)


@pytest.fixture
def show_in_chromium(chromium_page, page_file):
    return _opener(chromium_page, page_file)


def texts(page, selector):
    return page.evaluate(
        f"[...document.querySelectorAll({json.dumps(selector)})].map((each) => each.textContent)"
    )


def cells(page, section, place):
    return texts(page, f"{section} tbody td:nth-child({place + 1})")


def strokes(page, style):
    return page.get_attribute(f"#map path[class='{style}']", "d").count("M")


def box(page, selector):
    return page.evaluate(f"document.querySelector({json.dumps(selector)}).getBoundingClientRect().toJSON()")


def camera(page):
    return [float(each) for each in re.findall(r"[-\d.e]*\d", page.get_attribute("#world", "transform"))]


def has_focus(page, selector):
    return page.evaluate(f"document.activeElement.matches({json.dumps(selector)})")


def press(page, selector, *keys):
    page.focus(selector)
    for key in keys:
        page.keyboard.press(key)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "germany",
            {
                "verdict": r"For 58 of the 662 pairs, a single link failure .* delay limit",
                "leading": r"Darmstadt \u2013 Frankfurt\s4 pairs\s2.7%",
                "how-often": r"today\safter the fix\s+the weakest pair\s356 min\s[\d.]+ min",
                "remedy": r"Harden 21 links, at a price of 1,481,800 EUR",
                "proof": "No cheaper fix exists",
            },
        ),
        (
            "large",
            {
                "verdict": "its delay is over 1.5 times",
                "tuning": "What new metrics alone achieve",
                "remedy": r"Harden \d+ nodes and \d+ links\. .* No prices were given",
                "how-often": "after the fix",
            },
        ),
        (
            "congested",
            {
                "congestion": "fra to ams\\s217%",
                "tuning": "the fullest link from 217% to",
                "remedy": r"the rest costs\s*Add \d+ modules? of 10 Gbit/s .*, at a price of [\d,]+ EUR",
            },
        ),
    ],
)
def test_the_first_screen_has_the_business_case_in_plain_words(show, name, expected):
    page = show(name)
    for section, words in expected.items():
        assert re.search(words, page.inner_text(f"#{section}"), re.S)
        assert box(page, f"#{section}")["bottom"] < LAPTOP["height"]
    assert not re.search(r"“|/ 200", page.inner_text("#summary"))
    assert "“" in page.inner_text("#assumptions")


def test_a_page_loads_nothing_and_leaves_out_what_says_nothing(show, page_file):
    assert "://" not in page_file("germany").read_text(encoding="utf-8")
    assert all(strokes(show("germany"), style) for style in ("land", "harm1", "harm4"))
    assert texts(show("ring"), "#how-often, #availability, #changes, #fullest") == []


def test_names_stay_text(show):
    page = show("ring")
    assert (len(texts(page, "script")), texts(page, "img, td i")) == (2, [])
    assert set(cells(page, "#pairs", 0) + cells(page, "#pairs", 1)) == set(NASTY)
    assert f"{NASTY[0]} \u2013 {NASTY[1]} [<i>C1]" in cells(page, "#failures", 0)
    assert "<script>" in texts(page, "#map text")


@pytest.mark.parametrize(("name", "hit", "broken"), [("germany", "79", "4"), ("large", "2,5\\d\\d", "1,228")])
def test_the_worst_failure_shows_its_detours_and_all_of_its_pairs(show, name, hit, broken):
    page = show(name)
    page.click("#leading button")
    count = re.search(f"It hits ({hit}) pairs and breaks {broken}", page.inner_text("#caption"))[1]
    assert page.inner_text("#detail .count") == f"1 to 12 of {count}"
    assert strokes(page, "before") > 0 < strokes(page, "after")
    page.click("#detail td button")
    assert ", without " in page.inner_text("#caption")


HITS = """(step) => tables.outages.columns[0].cells.flatMap((failed, row) => {
  if (row >= 12 && row % step) return [];
  const [{ pairs }, { columns }] = [router.hitBy(placesOf(failed)), tables.outages];
  const slower = pairs.filter((pair) => !pair.isBroken && pair.then > pair.now * (1 + 1e-9)).length;
  const own = [pairs.filter((pair) => pair.isBroken).length, slower];
  const ours = ["pairs broken", "slower"].map((name) => columns.find(({ title }) => title.startsWith(name)));
  const listed = step > 1 ? [] : pairs;
  return { ...placesOf(failed), own, ours: ours.map(({ cells }) => cells[row]), pairs: listed };
})"""


@settings(max_examples=40)
@given(case=cases(), limit=st.sampled_from([{"stretch": 1.5}, {"threshold": 3}, {"margin": 1}, {}]))
def test_routes_that_the_page_works_out_are_those_of_listing_every_route(chromium_page, folder, case, limit):
    found = assess(case.network, case.pairs, up_to=1, threads=1, **limit, **case.model, **case.failing)
    found.report(path := folder / "random.html", threads=1, time_limit=None)
    chromium_page.goto(path.as_uri())
    for failure in chromium_page.evaluate(HITS, 1):
        down = {(kind, place) for kind in ("node", "link") for place in failure[f"{kind}s"]}
        assert failure["own"] == failure["ours"]
        for pair in failure["pairs"]:
            ends = tuple(case.network.node_ids[pair[end]] for end in ("source", "target"))
            assert [pair["now"], pair["then"]] == pytest.approx([case.length(ends), case.length(ends, down)])


def test_on_a_large_network_they_are_ours_and_every_pair_fits(show_in_chromium, page_file):
    page = show_in_chromium("large")
    failures = page.evaluate(HITS, 40)
    assert len(failures) > 30
    assert [each["own"] for each in failures] == [each["ours"] for each in failures]
    assert page.inner_text("#pairs .count") == "1 to 12 of 49,455"
    assert page_file("large").stat().st_size < 10_000_000


def test_a_loss_is_shown_in_percent(chromium_page, tmp_path):
    network = Network("abc", [0, 0, 2], [1, 2, 1], link_attributes={"p": [0.01, 0.1, 0.1]})
    found = assess(network, [("a", "b")], loss="p", stretch=2, remove="links", up_to=1)
    found.report(path := tmp_path / "loss.html", time_limit=None)
    chromium_page.goto(path.as_uri())
    chromium_page.click("#leading button")
    assert texts(chromium_page, "#detail td") == ["a", "b", "1", "2", "19", "yes"]


@SIZES
def test_on_a_phone_nothing_is_cut_off_and_a_row_brings_the_map(show, name):
    page = show(name, PHONE)
    page.click("#pairs td button")
    width, height = page.evaluate("[innerWidth, innerHeight]")
    assert 0 <= box(page, "#map")["top"] < box(page, "#caption")["top"] < height
    edges = "[...document.querySelectorAll('td, th')].map((each) => each.getBoundingClientRect().right)"
    assert max(page.evaluate(edges)) <= width <= 500
    page.click("#back")
    assert has_focus(page, "#pairs .chosen button")
    assert 0 <= box(page, "#pairs .chosen button")["top"] < height


@SIZES
def test_a_finger_pans_the_map_up_and_down(show_in_chromium, name):
    page = show_in_chromium(name, PHONE)
    page.click("#leading button")
    before, middle, touch = camera(page), box(page, "#map")["top"] + 200, page.context.new_cdp_session(page)
    for kind, ys in (("touchStart", [0]), ("touchMove", [40]), ("touchMove", [80]), ("touchEnd", [])):
        points = [{"x": 100, "y": middle + each} for each in ys]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert wait_for(lambda: camera(page)[1] == pytest.approx(before[1] + 80, abs=1))


@SIZES
def test_the_keyboard_reaches_a_failure_its_pairs_and_the_way_back(show, name):
    page = show(name)
    press(page, "#failures td button", "Enter", "Enter")
    assert has_focus(page, "#caption")
    for _ in range(2 + len(texts(page, "#detail th"))):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert has_focus(page, "#detail .chosen button")
    page.keyboard.press("Escape")
    assert has_focus(page, "#failures td button")
    assert (page.inner_text("#caption"), texts(page, "#map .cross, .chosen")) == ("", [])
    press(page, "#map", "Enter")
    assert page.inner_text("#caption")


def test_the_map_pans_and_zooms(show):
    page = show("ring")
    (x, y, scale), frame = camera(page), box(page, "#map")
    page.mouse.move(frame["x"] + 100, frame["y"] + 100)
    page.mouse.down()
    page.mouse.move(frame["x"] + 150, frame["y"] + 130)
    page.mouse.up()
    assert camera(page)[:2] == pytest.approx([x + 50, y + 30], abs=1)
    press(page, "#map", "ArrowRight", "ArrowUp", "+")
    assert camera(page)[2] == pytest.approx(1.5 * scale)
    page.click("#zoom-out")
    assert camera(page)[:2] == pytest.approx([x + 10, y + 70], abs=1)


def test_a_click_on_a_link_chooses_it_and_one_on_nothing_ends_the_choice(show_in_chromium):
    page = show_in_chromium("germany")
    x, y = page.evaluate("atlas.pixel(Atlas.middle(atlas.links.get(80)))")
    page.click("#map", position={"x": x, "y": y})
    assert page.inner_text("#caption").startswith("Down: Nuernberg \u2013 Wuerzburg.")
    assert cells(page, "#detail", 6).count("yes") == 6
    page.click("#map", position={"x": 5, "y": 5})
    assert (page.inner_text("#caption"), texts(page, "#map .cross, .chosen, #detail td")) == ("", [])


@pytest.mark.parametrize(
    ("name", "site", "count"), [("germany", "bremerhaven", "17"), ("large", "MO4043", "314")]
)
def test_a_filter_finds_only_the_ends_and_says_so_and_ends_a_choice_that_it_hides(show, name, site, count):
    page = show(name)
    page.fill("#pairs input", site)
    assert f"{count} that match “{site}”, out of " in page.inner_text("#pairs .count")
    page.click("#pairs td button")
    page.click("#pairs th button")
    assert page.inner_text("#caption")
    page.fill("#pairs input", "nowhere")
    assert page.inner_text("#caption") == ""


@SIZES
def test_availability_sorts_as_a_number(show, name):
    page = show(name)
    place = texts(page, "#availability th").index("available, at least")
    shown = []
    for _ in range(2):
        page.click(f"#availability th:nth-child({place + 1}) button")
        shown.append([float(each.rstrip("%")) for each in cells(page, "#availability", place)])
    assert shown == [sorted(shown[0], reverse=True), sorted(shown[1])]
    assert shown[0][0] > shown[1][0]


def test_turning_to_the_last_page_keeps_the_focus(show):
    page = show("germany")
    press(page, "#failures .tools button:nth-of-type(2)", *["Enter"] * 9)
    assert page.inner_text("#failures .count") == "85 to 88 of 88"
    assert has_focus(page, "#failures [aria-disabled=true]")


def test_a_table_saves_as_csv_without_formulas(show_in_chromium):
    page = show_in_chromium("ring")
    with page.expect_download() as saved:
        page.click("#pairs >> text=Save CSV")
    rows = list(csv.reader(saved.value.path().read_text(encoding="utf-8-sig").splitlines()))
    assert rows[0][:4] == ["from", "to", "now (ms)", "limit (ms)"]
    assert rows[1][:4] == [NASTY[0], f"'{NASTY[2]}", "2", "3.5"]


def test_a_printout_has_a_few_pages_its_filters_and_the_whole_work_order(show_in_chromium):
    page = show_in_chromium("germany")
    assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 5
    page.fill("#failures input", "kiel")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert "that match “kiel”" in page.inner_text("#failures")
    assert len(cells(page, "#fix", 0)) == 21


def test_long_names_are_written_beside_their_nodes_and_separate_parts_are_marked(show):
    page = show("islands")
    assert sorted(name[-8:] for name in texts(page, "#map text")) == [f"number {each}" for each in range(5)]
    assert "in 2 separate parts" in page.inner_text("header")
    assert (strokes(page, "apart shade0"), "separate parts" in page.inner_text("#legend")) == (3, True)
    (x, y, scale), boxes = (
        camera(page),
        "[...document.querySelectorAll('#map text')].map((each) => each.getBBox())",
    )
    dots = re.findall(r"M(\S+) (\S+?)h0", page.get_attribute("#map .all-nodes", "d"))
    edges = page.evaluate(
        f"{boxes}.map((each) => [each.x, each.y, each.x + each.width, each.y + each.height])"
    )
    for across, down in ((x + scale * int(a), y + scale * int(b)) for a, b in dots):
        gaps = (
            math.hypot(max(a - across, across - c, 0), max(b - down, down - d, 0)) for a, b, c, d in edges
        )
        assert min(gaps) < 9


def test_areas_and_a_cut_span_with_the_links_that_it_takes(show):
    page = show("spans")
    assert {"area 0.0.0.1", "area 0.0.0.2"} <= set(texts(page, "#map text"))
    page.click("#leading button")
    assert page.inner_text("#caption").startswith("Down: group fra-str. Pairs broken: 20")
    assert (strokes(page, "span"), strokes(page, "fallen")) == (1, 2)
    assert page.inner_text("#detail .count") == "1 to 12 of 20"


def test_the_weather_map_follows_the_chosen_failure(show):
    page = show("load")
    assert strokes(page, "load4") == 7
    page.click("#views [data-view=load]")
    assert strokes(page, "load4") == 0 < strokes(page, "load3")
    page.click("#overloads td button")
    caption = (
        "Down: Dortmund \u2013 Essen. The fullest link is Koeln to Koblenz, at 128.7%, with 2 link directions"
    )
    assert page.inner_text("#caption").startswith(caption)
    assert strokes(page, "load4") == 2
    page = show("congested")
    page.click("#leading button")
    page.click("#views [data-view=load]")
    assert re.match("Down: .* The fullest link is", page.inner_text("#caption"))


@pytest.mark.parametrize(
    ("name", "verdict", "styles"),
    [
        ("change", "With 1 node down, 49 pairs lose an end; 2 of 613", ["before", "after"]),
        (
            "metrics",
            "With any one link failure, 1 change of metric takes the fullest link",
            ["raised|lowered"],
        ),
        (
            "plan",
            "Build 7 new links and add a second link beside 5 links of today, at a price of 949 kEUR",
            ["added"],
        ),
        ("difference", "The new network has 1 link changed", ["changed"]),
    ],
)
def test_other_commands_open_on_their_verdict_and_their_changes(show, name, verdict, styles):
    page = show(name)
    assert page.inner_text("#verdict h2").startswith(verdict)
    drawn = page.evaluate(
        "[...document.querySelectorAll('#map path[d^=M]')].map((each) => each.classList[0])"
    )
    assert all(any(re.fullmatch(style, each) for each in drawn) for style in styles)


@pytest.mark.parametrize("name", OTHERS)
def test_every_table_and_view_of_a_page_can_be_chosen_and_fits_a_phone(show_in_chromium, name):
    page = show_in_chromium(name, PHONE)
    for view in page.locator("#views button").all():
        view.dispatch_event("click")
        for button in page.locator("[data-row], #details tr:first-child td button").all():
            button.dispatch_event("click")
            assert not re.search("^$|undefined|NaN", page.inner_text("#caption"))
        view.dispatch_event("click")
        press(page, "#map", "Enter")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
