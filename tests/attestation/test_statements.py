import base64
import json
import stat
import time
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from pathproof import InputError, Network, attest_check, attest_keygen, attest_sign, route, verify


def encoded(part):
    data = part if isinstance(part, bytes) else json.dumps(part).encode()
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def decoded(text):
    return base64.urlsafe_b64decode(text + "==")


def remade(token, signer="ann", header=None, **claims):
    """Changed, and signed again without pathproof or joserfc."""
    old_header, old_claims = (json.loads(decoded(part)) for part in token.split(".")[:2])
    signed = f"{encoded(old_header | (header or {}))}.{encoded(old_claims | claims)}"
    key = Ed25519PrivateKey.from_private_bytes(decoded(json.loads(Path(f"{signer}.key").read_text())["d"]))
    return f"{signed}.{encoded(key.sign(signed.encode()))}"


@pytest.fixture
def sign(three_ways, write):
    for name in ("ann", "bob", "cy", "eve"):
        attest_keygen(name)

    def sign(signer, node=None, network=three_ways, options=None, **values):
        subject = {"node": node} if node else {}
        return attest_sign(
            network,
            f"{signer}.key",
            expires="1h",
            values=values,
            output="all.jws",
            **subject,
            **(options or {}),
        )[0]

    return sign


def profile(source, **more):
    signers = {name: f"{name}.pub" for name in ("ann", "bob", "cy")}
    return {"format": 1, "statements": "all.jws", "signers": signers, "node_sources": {"ok": source}, **more}


def certified(network, given, kind="node"):
    answer = route(network, "s", "t", profile=given)
    return dict(answer.query["profile"][f"{kind}_sources"]["ok"]["values"]), "\n".join(answer.notes)


def altered(token):
    header, _, signature = token.split(".")
    return f"{header}.{remade(token, sub='node:b').split('.')[1]}.{signature}"


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda token: remade(token, "eve"), "forged or altered"),
        (altered, "forged or altered"),
        (lambda token: remade(token, exp=time.time() - 1), "expired"),
        (lambda token: remade(token, exp=None), "lacks a time"),
        (lambda token: remade(token, exp=float("nan")), "lacks a time"),
        (lambda token: remade(token, iat=time.time() + 1000), "not valid before"),
        (lambda token: remade(token, header={"alg": "none"}).rpartition(".")[0] + ".", "unsigned"),
        (lambda token: token.rpartition(".")[0] + ".", "unsigned"),
        (lambda token: remade(token, header={"alg": "HS256"}), "not signed with Ed25519"),
        (
            lambda token: remade(token, "eve", {"kid": json.loads(Path("eve.pub").read_text())["kid"]}),
            "not trusted",
        ),
        (lambda token: remade(token, header={"kid": []}), "not a signed statement"),
        (lambda token: remade(token, header={"typ": "JWT"}), "another purpose"),
        (lambda token: remade(token, iss="someone"), "issuer is not its signer"),
        (lambda token: remade(token, network="sha256:00"), "another network"),
        (lambda token: remade(token, network="elsewhere"), "another network, 'elsewhere'"),
        (lambda token: remade(token, sub="node:A"), "subject is not in the network"),
        (lambda token: remade(token, attributes={"ok": [1]}), "neither a number nor a text"),
        (lambda token: remade(token, format=2), "newer pathproof"),
        (lambda token: '{"ok": 1}', "not a signed statement"),
    ],
)
def test_a_bad_statement_is_rejected_with_its_reason(three_ways, sign, write, change, reason):
    token = sign("ann", "a", ok=1)
    assert attest_check(
        three_ways, [remade(token), remade(token, header={"alg": "EdDSA"})], signers="ann.pub"
    )
    checked = attest_check(three_ways, write("all.jws", change(token)), signers="ann.pub")
    assert (bool(checked), checked.accepted) == (False, ())
    assert reason in checked.rejected[0].reason
    values, notes = certified(three_ways, profile({"authority": "ann"}))
    assert values == {}
    assert reason in notes
    assert "all.jws, line 1" in notes


def test_it_takes_k_distinct_signers_who_agree(three_ways, sign):
    for signer, node, value in [
        *[("ann", "a", 1)] * 2, ("ann", "b", 1), ("bob", "b", 1), ("cy", "b", 0),
        ("ann", "c", 1), ("bob", "c", 0), ("eve", "c", 1),
    ]:  # fmt: skip
        sign(signer, node, ok=value)
    values, notes = certified(three_ways, profile({"signers": ["ann", "bob", "cy"], "at_least": 2}))
    assert values == {"b": 1}
    assert "fewer than 2 distinct signers agree: node 'a', node 'c'" in notes
    assert certified(three_ways, profile({"signers": ["ann", "bob"], "at_least": 1}))[0] == {"a": 1, "b": 1}
    assert certified(three_ways, profile({"authority": "cy"}))[0] == {"b": 0}


def test_one_key_under_two_names_is_refused(three_ways, sign):
    sign("ann", "a", ok=1)
    key = json.loads(Path("ann.pub").read_text())
    given = profile(
        {"signers": ["ann", "twin"], "at_least": 2}, signers={"ann": "ann.pub", "twin": key | {"kid": "x"}}
    )
    with pytest.raises(InputError, match="one key twice"):
        certified(three_ways, given)


def test_a_signers_newer_statement_replaces_the_older(three_ways, sign, write):
    token = sign("ann", "a", ok=1)
    write("all.jws", f"{remade(token, iat=20, attributes={'ok': 0})}\n{remade(token, iat=10)}\n")
    assert certified(three_ways, profile({"authority": "ann"}))[0] == {"a": 0}


@pytest.mark.parametrize("spelling", ["ok", "OK"])
def test_the_networks_own_values_never_show_through(three_ways, sign, spelling):
    claimed = Network(
        three_ways.node_ids, three_ways.sources, three_ways.targets, node_attributes={"OK": [1] * 5}
    )
    for node in "sct":
        sign("ann", node, ok=1)
    answer = route(claimed, "s", "t", profile=profile({"authority": "ann"}), nodes_where=spelling, k=3)
    assert [each.nodes for each in answer.routes] == [("s", "c", "t")]
    Path("all.jws").unlink()
    verdict = verify(claimed, answer)
    assert verdict
    assert "signatures" in verdict.unchecked[-1]


def test_a_named_network_may_change_but_parallel_links_stay_bound(three_ways, sign):
    ids = three_ways.node_ids
    before, after = Network(ids, [0, 0, 1], [1, 1, 4]), Network(ids, [4, 0], [1, 1])
    for link in (0, ("t", "a")):
        sign("ann", network=before, options={"link": link, "network_name": "net"}, ok=1)
    given = profile({"authority": "ann"}, network="net", link_sources={"ok": {"authority": "ann"}})
    assert certified(before, given, "link")[0] == {"0": 1, "2": 1}
    assert certified(after, given, "link")[0] == {"0": 1}
    assert certified(after, given | {"network": "other"}, "link")[0] == {}


def test_the_users_own_tables_are_found_beside_the_profile(three_ways, write):
    Path("own").mkdir()
    write("own/nodes.csv", "name,ok\nA,yes\nnobody,no\n")
    write("own/links.csv", "source,target,ok\nt,b,2\n")
    path = write(
        "own/p.toml", "format = 1\nnode_sources.ok.table = 'nodes.csv'\nlink_sources.ok.table = 'links.csv'"
    )
    assert (certified(three_ways, path)[0], certified(three_ways, path, "link")[0]) == (
        {"a": "yes"},
        {"3": 2},
    )


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"authority": "anne"}, "did you mean 'ann'"),
        ({"signers": ["ann"], "at_least": 0}, "at_least must be"),
        ({"signers": ["ann", "bob"]}, "must be {authority"),
        ({"authority": "ann", "at_least": 2}, "must be {authority"),
    ],
)
def test_a_bad_source_is_refused(three_ways, source, message):
    with pytest.raises(InputError, match=message):
        certified(three_ways, profile(source))


def test_keys_are_private_and_never_overwritten(three_ways, sign):
    assert stat.S_IMODE(Path("ann.key").stat().st_mode) == 0o600
    assert "d" not in json.loads(Path("ann.pub").read_text())
    for attempt, message in [
        (lambda: attest_keygen("ann"), "never overwritten"),
        (lambda: sign("ann", "a", options={"attributes": ["price"]}), "--attribute alone"),
        (lambda: attest_sign(three_ways, "ann.pub", expires="1d", attributes="price"), "needs the private"),
        (
            lambda: attest_sign(three_ways, "ann.key", expires="2001-01-01", attributes="price"),
            "in the future",
        ),
        (
            lambda: attest_sign(three_ways, "ann.key", expires="1d", attributes="price", output="bob.key"),
            "other than statements",
        ),
        (lambda: attest_check(three_ways, "all.jws", signers="ann.key"), "keep this one secret"),
    ]:
        with pytest.raises(InputError, match=message):
            attempt()


def test_the_commands_sign_and_check(command, write):
    links = write("links.csv", "source,target\na,b\n")
    command("attest", "keygen", "ann")
    flags = ["--key", "ann.key", "--expires", "2999-01-01", "--set", "code=007", "--set", "ok=true"]
    assert command("attest", "sign", links, "--link", "0", *flags, "-o", "all.jws")[0] == 0
    status, out, _ = command("attest", "check", links, "all.jws", "--signer", "ann.pub", "--json")
    assert (status, json.loads(out)["accepted"][0]["attributes"]) == (0, {"code": "007", "ok": 1})
    assert (
        command(
            "attest",
            "check",
            write("other.csv", "source,target\na,b\nb,c\n"),
            "all.jws",
            "--signer",
            "ann.pub",
        )[0]
        == 1
    )


@pytest.mark.parametrize("lapse", [{"exp": 1_000_000_000}, {"attributes": {"ok": None}}])
def test_a_statement_that_was_replaced_does_not_count_again(three_ways, sign, write, lapse):
    older = remade(sign("ann", "a", ok=1, other=1), iat=time.time() - 60)
    write("all.jws", f"{older}\n{remade(sign('ann', 'a', ok=0), **lapse)}\n{sign('ann', 'b', ok=1)}")
    assert certified(three_ways, profile({"authority": "ann"}))[0] == {"b": 1}
    found = attest_check(three_ways, "all.jws", signers="ann.pub")
    assert [dict(each.attributes) for each in found.accepted] == [{"other": 1}, {"ok": 1}]
