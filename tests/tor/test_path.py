import base64
import contextlib
import hashlib
import itertools
import json
import math
import socket
import tempfile
import threading
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom, chisquare
from tor_documents import (
    WEIGHTS,
    Relay,
    are_apart,
    consensus,
    details,
    may_serve,
    read_consensus,
    subnets,
    weight,
)

from pathproof import InputError, PathproofError, load, tor_path
from pathproof.tor import sampling

USUAL = {"Running", "Valid", "Fast", "Stable", "Guard", "Exit"}


def fingerprint(number):
    return f"{number + 10:02X}" * 20


def plain_relays(count=6):
    return [
        Relay(fingerprint(n), [f"10.{n}.0.1"], set(USUAL), 100, "accept 80,443", ["de", "fr", "us"][n % 3])
        for n in range(count)
    ]


def ask(relays, **options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "consensus").write_text(consensus(relays))
        Path(folder, "details").write_text(details(relays))
        return tor_path(Path(folder, "consensus"), details=Path(folder, "details"), **{"seed": 0, **options})


@st.composite
def small_directories(draw):
    count = draw(st.integers(3, 7))
    rarely = st.sampled_from([False] * 7 + [True])
    relays = []
    for number in range(count):
        addresses = [f"10.{draw(st.sampled_from([number, number, number, 0]))}.{number}.1"]
        addresses += [f"2001:{draw(st.sampled_from(['db8', 'db9']))}:{number}::1"] * draw(rarely)
        flags = USUAL ^ {
            flag for flag in sorted({*USUAL, "BadExit", "MiddleOnly"} - {"Valid"}) if draw(rarely)
        }
        ports = draw(st.sampled_from(["accept 20-23,443", "reject 25", "reject 22,80", "reject 1-65535"]))
        lists = list(map(fingerprint, draw(st.sets(st.integers(0, count - 1), max_size=3))))
        ids = [each for each in "xy" if draw(rarely)]
        country = draw(st.sampled_from(["de", "fr", "nl", "se", None]))
        relays.append(
            Relay(
                fingerprint(number),
                addresses,
                flags,
                draw(st.sampled_from([1, 3, 9])),
                ports,
                country,
                lists,
                ids,
            )
        )
    return relays


@given(small_directories(), st.sampled_from([22, 443]), st.booleans(), st.sampled_from([1, 24]))
def test_circuits_come_as_often_as_brute_force_says(relays, port, distinct, rounds):
    def trust(relay):
        return {"de": 0.25, "se": 0}.get(relay.country, 1)

    valid = [
        hops
        for hops in itertools.permutations(relays, 3)
        if all(
            may_serve(relay, place, port) and trust(relay) for relay, place in zip(hops, "gme", strict=True)
        )
        and are_apart(hops)
        and (not distinct or len({relay.country for relay in hops} - {None}) == 3)
    ]

    def chance(hops):
        left, product = valid, 1
        for hop in (2, 0, 1):
            weights = {
                each[hop].fingerprint: weight(each[hop], "gme"[hop], WEIGHTS) * trust(each[hop])
                for each in left
            }
            product *= weights[hops[hop].fingerprint] / sum(weights.values())
            left = [each for each in left if each[hop] is hops[hop]]
        return product

    rules = [
        {"nodes_where": "country == 'DE'", "factor": 0.25},
        {"nodes_where": "country == 'se'", "factor": 0},
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sampling, "_REJECTION_ROUNDS", rounds)
        answer = ask(
            relays,
            port=port,
            count=4000,
            distinct=["country"] * distinct,
            profile={"format": 1, "rules": rules},
        )
    assert (answer.status, len(answer.circuits)) == (("feasible", 4000) if valid else ("infeasible", 0))
    chances = {tuple(relay.fingerprint for relay in hops): chance(hops) for hops in valid}
    seen = Counter(answer.circuits)
    assert seen.keys() <= chances.keys()
    low, high = binom.interval(1 - 1e-9, 4000, list(chances.values()))
    assert np.all((low <= [seen[hops] for hops in chances]) & ([seen[hops] for hops in chances] <= high))


@pytest.mark.parametrize(
    ("name", "port"),
    [
        ("2017-04-15-00-00-00-consensus", 443),
        ("2017-04-15-00-00-00-consensus", 22),
        ("cached-microdesc-consensus", 443),
    ],
)
def test_real_circuits_break_no_rule_and_exits_match_tors_weights(shared, name, port):
    path = shared / "data" / "tor" / name
    relays, weights = read_consensus(path.read_text())
    circuits = tor_path(path, port=port, count=100_000, seed=0).circuits
    assert len(circuits) == 100_000
    for position, used in zip("gme", zip(*circuits, strict=True), strict=True):
        assert all(
            may_serve(relays[each], position, port) and weight(relays[each], position, weights)
            for each in set(used)
        )
    known = {each: subnets(relay) for each, relay in relays.items()}
    assert all(
        are_apart([relays[hop] for hop in hops], lambda relay: known[relay.fingerprint]) for hops in circuits
    )

    exits = [relay for relay in relays.values() if may_serve(relay, "e", port)]
    expected = np.array([weight(relay, "e", weights) for relay in exits], float)
    expected *= len(circuits) / expected.sum()
    counts = Counter(hops[2] for hops in circuits)
    seen, is_rare = np.array([counts[relay.fingerprint] for relay in exits]), expected < 5
    assert chisquare(*([*each[~is_rare], each[is_rare].sum()] for each in (seen, expected))).pvalue > 0.001


def test_real_families_and_countries_are_kept_apart(shared):
    path = shared / "data/onionoo/details-1000.json"
    known = {relay["fingerprint"]: relay for relay in json.loads(path.read_text())["relays"]}
    answer = tor_path(
        shared / "data/tor/cached-microdesc-consensus",
        details=path,
        distinct=["country", "asn"],
        count=20_000,
        seed=0,
    )
    for one, other in {pair for hops in answer.circuits for pair in itertools.permutations(hops, 2)}:
        assert one not in known[other]["effective_family"]
        assert all(known[one][field] != known[other][field] for field in ("country", "as"))


@pytest.mark.parametrize(
    ("condition", "barred"),
    [
        ("country != 'US'", {2, 5}),
        ("country not in ('us',)", {2, 5}),
        ("asn != 64501 and asn != 'as64502'", {1, 2}),
        ("version >= '0.4.8' and version < '0.4.10'", {0, 3, 4}),
        ("not in_subnet(address, '10.0.0.0/15', '10.5.0.1')", {0, 1, 5}),
        ("'Exit' in flags and guard", {3}),
    ],
)
def test_policies_read_relay_attributes(condition, barred):
    relays = plain_relays()
    relays[3].flags ^= {"Exit", "BadExit"}
    used = {hop for hops in ask(relays, nodes_where=condition, count=3000).circuits for hop in hops}
    assert used == {fingerprint(number) for number in range(6) if number not in barred}


def test_what_the_policy_leaves_is_reported(tmp_path):
    answer = ask(plain_relays(), exit_where="country == 'de'")
    left = answer.positions["exit"]
    assert (left.relays, left.relays_without_policy, answer.positions["guard"].bandwidth) == (2, 6, 1)
    assert (left.bandwidth, left.entropy, left.entropy_without_policy) == pytest.approx(
        (1 / 3, 1, math.log2(6))
    )
    answer.save(tmp_path / "a.json")
    assert load(tmp_path / "a.json") == answer


def test_the_first_guard_that_meets_the_policy_is_kept():
    answer = ask(
        plain_relays(), guards=["relay2", f"${fingerprint(1)}"], nodes_where="country != 'us'", count=50
    )
    assert {hops[0] for hops in answer.circuits} == {fingerprint(1)}
    assert ask(plain_relays(), guards="relay2", nodes_where="country != 'us'").status == "infeasible"


def test_draws_repeat_only_with_a_seed():
    first, again, *unseeded = (
        ask(plain_relays(), count=30, seed=seed).circuits for seed in (1, 1, None, None)
    )
    assert first == again
    assert unseeded[0] != unseeded[1]


def test_relays_without_weight_serve_only_as_a_last_resort():
    relays = plain_relays(4)
    relays[0].bandwidth = 0
    assert not any(fingerprint(0) in hops for hops in ask(relays, count=2000).circuits)
    assert ask(relays[:3]).status == "feasible"


@pytest.mark.parametrize("gap", ["", "\n \n"])
def test_microdescriptors_give_exit_policies_and_families(write, gap):
    documents = ["onion-key\nfamily relay1\np accept 25\n", f"onion-key\nfamily ${fingerprint(0)}\n"]
    documents += [f"onion-key\nid {number}\n" for number in (2, 3)]
    lines = consensus(plain_relays(4)).replace("version 3", "version 3 microdesc").split("\n")
    digests = (
        base64.b64encode(hashlib.sha256(each.encode()).digest()).decode().rstrip("=") for each in documents
    )
    for place, line in enumerate(lines):
        if line.startswith(("r ", "p ")):
            lines[place] = (
                " ".join(line.split()[:3] + line.split()[4:]) if line[0] == "r" else f"m {next(digests)}"
            )
    path = write("consensus", "\n".join(lines))
    with pytest.raises(InputError, match="no exit policies"):
        tor_path(path, port=25)
    cache = write("cached-microdescs", "".join(f"@last-listed now\n{each}{gap}" for each in documents))
    circuits = set(tor_path(path, descriptors=cache, port=25, count=200).circuits)
    assert circuits == {tuple(map(fingerprint, hops)) for hops in [(2, 3, 0), (3, 2, 0)]}


@pytest.mark.parametrize(("space", "end"), [(" ", "\n"), (" \t", " \r\n")])
def test_the_newest_server_descriptor_gives_exit_rules_and_family(write, space, end):
    def descriptor(number, year, *lines):
        head = [f"router relay{number}", f"published {year}-01-01", f"fingerprint {fingerprint(number)}"]
        return "".join(line.replace(" ", space, 1) + end for line in [*head, *lines, "reject *:*"])

    documents = [
        descriptor(0, 2021, "family relay1", "reject 8.8.4.0/24:*", "accept 8.8.0.0/16:443"),
        descriptor(0, 2020, "accept *:*"),
        descriptor(1, 2021, f"family ${fingerprint(0)}"),
        descriptor(2, 2021),
        descriptor(3, 2021),
    ]
    path, cache = write("consensus", consensus(plain_relays(4))), write("cache", "".join(documents))
    circuits = set(tor_path(path, descriptors=cache, address="8.8.8.8", count=200).circuits)
    assert circuits == {tuple(map(fingerprint, hops)) for hops in [(2, 3, 0), (3, 2, 0)]}
    assert tor_path(path, descriptors=cache, address="8.8.4.4").status == "infeasible"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("network-status-version 3", "hello", "not a Tor consensus"),
        ("vote-status consensus", "vote-status vote", "its vote-status is 'vote'"),
        ("directory-footer", "", "cut short"),
        ("10.1.0.1", "10.1.0", "line 10: '10.1.0' is not an address"),
        ("Bandwidth=100", "Bandwidth=-1", "line 8: .* gives no bandwidth"),
        ("accept 80,443", "accept all", "line 9: .* not the summary"),
    ],
)
def test_a_damaged_consensus_is_refused(write, old, new, message):
    with pytest.raises(InputError, match=message):
        tor_path(write("consensus", consensus(plain_relays()).replace(old, new)))


@given(st.data())
def test_mutated_documents_give_an_answer_or_an_input_error(data):
    texts = [consensus(plain_relays()), details(plain_relays())]
    which = data.draw(st.integers(0, 1))
    start = data.draw(st.integers(0, len(texts[which])))
    patch = data.draw(st.text('r sw\n"[]{}=:-,09é', max_size=4))
    texts[which] = texts[which][:start] + patch + texts[which][start + data.draw(st.integers(0, 30)) :]
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(InputError):
        for name, text in zip("cd", texts, strict=True):
            Path(folder, name).write_text(text, encoding="utf-8")
        assert tor_path(Path(folder, "c"), details=Path(folder, "d")).to_json()


def test_a_policy_that_cannot_apply_is_refused(write):
    path = write("consensus", consensus(plain_relays()))
    with pytest.raises(InputError, match="give --details"):
        tor_path(path, distinct="country")
    with pytest.raises(InputError, match="speaks of links"):
        tor_path(path, profile={"format": 1, "links_where": "prev.version != next.version"})


def test_a_false_control_port_learns_nothing_of_the_cookie(tmp_path):
    (tmp_path / "secret").write_bytes(secret := b"k" * 32)
    heard = []

    def pretend():
        with server.accept()[0] as link:
            for reply in (
                f'250-AUTH METHODS=COOKIE,SAFECOOKIE COOKIEFILE="{tmp_path}/secret"\r\n250 OK',
                f"250 AUTHCHALLENGE SERVERHASH={'00' * 32} SERVERNONCE={'00' * 32}",
            ):
                heard.append(link.recv(1000))
                link.sendall(f"{reply}\r\n".encode())
            heard.append(link.recv(1000))

    with socket.create_server(("127.0.0.1", 0)) as server:
        (thread := threading.Thread(target=pretend)).start()
        with pytest.raises(PathproofError, match="does not know the cookie"):
            tor_path(control=server.getsockname()[1])
        thread.join()
    assert heard[2] == b""
    assert secret.hex().encode() not in b"".join(heard)


def test_a_control_port_elsewhere_is_refused_unopened(monkeypatch):
    monkeypatch.setattr(socket, "create_connection", lambda *_: pytest.fail("it connected"))
    with pytest.raises(InputError, match="must be a loopback address"):
        tor_path(control="tor.invalid:9051")


EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("space", ["\t", "  ", "\N{NO-BREAK SPACE}"])
def test_any_space_may_follow_a_keyword(write, space):
    spaced = (EXAMPLES / "consensus").read_text().replace("\ns ", f"\ns{space}")
    answers = [tor_path(path, seed=1, count=20) for path in (EXAMPLES / "consensus", write("spaced", spaced))]
    assert answers[0].circuits == answers[1].circuits


def test_a_garbled_keyword_is_refused(write):
    garbled = (EXAMPLES / "consensus").read_text().replace("\ns ", "\n\x1b[32ms ", 1)
    with pytest.raises(InputError, match=r"line \d+: .* is not a keyword"):
        tor_path(write("garbled", garbled))


def test_a_country_that_is_no_code_is_missing_and_so_passes_no_policy(write):
    details = json.loads((EXAMPLES / "details.json").read_text())
    for relay in details["relays"]:
        relay["country"] = "\N{FULLWIDTH LATIN SMALL LETTER U}s"
    details["relays"][0]["country"] = "de"
    path = write("details.json", json.dumps(details))
    assert (
        tor_path(EXAMPLES / "consensus", details=path, nodes_where="country != 'US'").status == "infeasible"
    )
