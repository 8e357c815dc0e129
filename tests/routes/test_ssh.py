import getpass
import json
import os
import shlex
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
from programs import free_ports, program, wait_for

from pathproof import InputError, Network, route


def line(**attributes):
    nodes = {name: [None, *values] for name, values in attributes.items()}
    return route(Network(["me", "a", "b"], [0, 1], [1, 2], node_attributes=nodes), "me", "b")


def test_the_chain_leaves_out_the_source():
    assert line().ssh_commands() == (("ssh", "-S", "none", "-J", "a", "--", "b"),)
    answer = line(ssh_host=["2001:db8::1", "b.example"], ssh_user=["ann", "bo"], ssh_port=[2222, None])
    assert (
        shlex.join(answer.ssh_commands()[0]) == "ssh -S none -J 'ann@[2001:db8::1]:2222' -l bo -- b.example"
    )


@pytest.mark.parametrize("attribute", ["ssh_host", "ssh_user", "ssh_port", "name"])
@pytest.mark.parametrize(
    "text", ["-oProxyCommand=id", "a b", "a,b", "$(id)", "`id`", "a;id", "%h", "a\n", "u@h", "::1%$x", "'"]
)
@pytest.mark.parametrize("hop", [0, 1])
def test_no_name_becomes_an_option_or_a_command(attribute, text, hop):
    values = ["22", "22"] if attribute == "ssh_port" else ["x", "y"]
    values[hop] = text
    with pytest.raises(InputError, match="is not a"):
        line(**{attribute: values}).ssh_commands()


@pytest.mark.parametrize(
    ("hosts", "message"),
    [(["none", "b"], "not a host"), (["7", "b"], "for an address"), ([None, "b"], "has no ssh_host")],
)
def test_hosts_that_ssh_would_misread_are_refused(hosts, message):
    with pytest.raises(InputError, match=message):
        line(ssh_host=hosts).ssh_commands()


def test_without_a_route_nothing_is_printed_to_run(command, write):
    links = write("links.csv", "source,target\na,b\nc,d\n")
    assert command("route", links, "a", "d", "--emit", "ssh")[:2] == (1, "")
    assert json.loads(command("route", links, "a", "b", "--emit", "ssh", "--json")[1])["ssh"] == [
        "ssh -S none -J none -- b"
    ]


def test_the_chain_reaches_the_last_of_three_hosts(command, write, tmp_path):
    sshd, ssh, keygen = map(program, ("sshd", "ssh", "ssh-keygen"))
    ports = free_ports(3)
    for name in ("host", "user"):
        subprocess.run([keygen, "-q", "-t", "ed25519", "-N", "", "-f", name], check=True)
    write("known", f"* {Path('host.pub').read_text()}")
    write(
        "config",
        f"IdentityFile {tmp_path}/user\nIdentitiesOnly yes\nIdentityAgent none\n"
        f"UserKnownHostsFile {tmp_path}/known\nBatchMode yes\n",
    )
    rows = "".join(f"h{hop},127.0.0.1,{port},{getpass.getuser()}\n" for hop, port in enumerate(ports))
    nodes = write("nodes.csv", f"id,ssh_host,ssh_port,ssh_user\n{rows}")
    links = write("links.csv", "source,target,ms\nme,h0,1\nh0,h1,1\nh1,h2,1\nme,h2,9\n")
    _, out, _ = command(
        "route", links, "me", "h2", "--nodes", nodes, "--minimize", "sum(ms)", "--emit", "ssh"
    )
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)  # as root, sshd insists on it
    with ExitStack() as stack:
        for hop, port in enumerate(ports):
            onward = f"127.0.0.1:{ports[hop + 1]}" if hop < 2 else "none"
            settings = (
                f"ListenAddress 127.0.0.1:{port}\nHostKey {tmp_path}/host\n"
                f"AuthorizedKeysFile {tmp_path}/user.pub\n"
                f"StrictModes no\nPidFile none\nPasswordAuthentication no\nPermitOpen {onward}\n"
            )
            log = tmp_path / f"log{hop}"
            process = subprocess.Popen(
                [sshd, "-D", "-f", tmp_path / write(f"sshd{hop}", settings), "-E", log]
            )
            stack.callback(stack.enter_context(process).kill)
            wait_for(lambda log=log: log.exists() and "listening" in log.read_text(), 20)
        words = [ssh, "-F", tmp_path / "config", *shlex.split(out)[1:], "echo $SSH_CONNECTION"]
        reached = subprocess.run(words, capture_output=True, text=True, timeout=60)
    assert reached.stdout.split()[-1:] == [str(ports[2])], reached.stderr
    assert all("Accepted publickey" in (tmp_path / f"log{hop}").read_text() for hop in range(3))
