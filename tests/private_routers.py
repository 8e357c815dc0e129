"""FRR routers, each in network, mount and host-name namespaces of its own with no way out."""

import json
import os
import subprocess
import time
from pathlib import Path

import pytest
from programs import program, wait_for

LAN = "LAN"
PASSWORD = "hush-4-isis"
# An unpacked FRR lacks the group and the PAM service that its package would install. It gets both, and
# its own /run, inside its namespace alone.
_SETUP = (
    "mount -t tmpfs none /run && mount -t tmpfs none /var/tmp && mkdir /run/frr"
    ' && mount --bind "$1/group" /etc/group && mount --bind "$1/pam" /etc/pam.d'
    ' && echo "$2" >/proc/sys/kernel/hostname && echo ready && exec cat'
)


class Routers:
    """`wiring` has rows of an interface's name, two ends, the metric each way, and microseconds.

    `designated` wins the LAN's IS-IS election, which the random link addresses would decide otherwise.
    """

    protocols = ("ospfd", "isisd")

    def __init__(self, folder, names, wiring, designated):
        self.folder, self.names, self.wiring, self.designated = folder, names, wiring, designated
        self.programs = Path(program("vtysh")).parents[1]
        program("ip")
        if subprocess.run([program("unshare"), "-nmu", "true"], capture_output=True).returncode:
            pytest.skip("needs the right to make network namespaces")
        libraries = os.pathsep.join(map(str, self.programs.glob("lib/*/frr")))
        self.environment = os.environ | {"LD_LIBRARY_PATH": libraries}
        self.holders, self.daemons, self.addresses = {}, {}, {}

    def __enter__(self):
        try:
            self._start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for name in list(self.daemons):
            self.crash(name)
        for holder in self.holders.values():
            holder.communicate()

    def crash(self, name):
        for daemon in self.daemons.pop(name):
            daemon.kill()
            daemon.wait()

    def loopback(self, name):
        return f"203.0.113.{self.names.index(name) + 1}"

    def _inside(self, name, *words):
        return ["nsenter", "-t", str(self.holders[name].pid), "-n", "-m", "-u", *map(str, words)]

    def run(self, name, *words, check=True):
        done = subprocess.run(
            self._inside(name, *words), env=self.environment, capture_output=True, text=True
        )
        assert not (check and done.returncode), (words, done.stdout, done.stderr)
        return done.stdout

    def vtysh(self, name, *commands, check=True):
        return self.run(
            name,
            self.programs / "bin/vtysh",
            *(word for each in commands for word in ("-c", each)),
            check=check,
        )

    def _start(self):
        (self.folder / "group").write_text("root:x:0:\nfrrvty:x:92:root\n")
        (self.folder / "pam").mkdir()
        (self.folder / "pam/frr").write_text(
            "auth sufficient pam_rootok.so\naccount sufficient pam_rootok.so\n"
        )
        for name in (*self.names, LAN):
            words = ["unshare", "-nmu", "sh", "-c", _SETUP, "sh", self.folder, name]
            self.holders[name] = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            assert self.holders[name].stdout.readline() == b"ready\n"
        self.run(LAN, "ip", "link", "add", "name", "switch", "up", "type", "bridge")
        for row, (interface, one, other, *_) in enumerate(self.wiring):
            far = f"port{row}" if other == LAN else interface
            peer = ["peer", "name", far, "netns", self.holders[other].pid]
            self.run(one, "ip", "link", "add", "name", interface, "type", "veth", *peer)
            if other == LAN:
                self.run(LAN, "ip", "link", "set", "dev", far, "master", "switch", "up")
                self._address(one, interface, f"198.51.100.{row + 1}", 24)
            else:
                self._address(one, interface, f"192.0.2.{4 * row + 1}", 30)
                self._address(other, interface, f"192.0.2.{4 * row + 2}", 30)
        for name in self.names:
            self._address(name, "lo", self.loopback(name), 32)
            self.daemons[name] = []
            for daemon in ("zebra", *self.protocols):
                words = [
                    self.programs / "lib/frr" / daemon,
                    "-P",
                    "0",
                    "-u",
                    "root",
                    "-g",
                    "root",
                    "-f",
                    os.devnull,
                ]
                quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
                self.daemons[name].append(
                    subprocess.Popen(self._inside(name, *words), env=self.environment, **quiet)
                )
                wait_for(lambda: daemon in self.vtysh(name, "show daemons", check=False))  # noqa: B023
            self.vtysh(name, "configure", *self._configuration(name))

    def _address(self, name, interface, address, length):
        self.addresses[name, interface] = address
        self.run(name, "ip", "address", "add", f"{address}/{length}", "dev", interface)
        self.run(name, "ip", "link", "set", "dev", interface, "up")

    def _configuration(self, name):
        number, loopback = self.names.index(name) + 1, self.loopback(name)
        yield from ("router ospf", f"ospf router-id {loopback}", "capability opaque", "mpls-te on")
        yield from (f"mpls-te router-address {loopback}", "timers throttle spf 0 50 500", "exit")
        yield from ("router isis 1", "is-type level-2-only", "lsp-gen-interval 1", "spf-interval 1")
        yield from (f"domain-password clear {PASSWORD}", f"net 49.0001.0000.0000.{number:04}.00", "exit")
        yield from ("interface lo", "ip ospf area 0", "ip router isis 1", "isis passive", "exit")
        for interface, one, other, there, back, microseconds in self.wiring:
            if name in (one, other):
                metric = there if name == one else back
                yield from (
                    f"interface {interface}",
                    "link-params",
                    "enable",
                    f"delay {microseconds}",
                    "exit",
                )
                yield from self._adjacency(metric, 0, is_lan=other == LAN)
                yield from ("isis priority 127",) * (other == LAN and name == self.designated)
                yield "exit"

    def _adjacency(self, metric, area, is_lan):
        yield from ("ip ospf network point-to-point",) * (not is_lan)
        yield from (f"ip ospf cost {metric}", "ip ospf hello-interval 1", "ip ospf dead-interval 4")
        yield from (f"ip ospf area {area}", "ip router isis 1", f"isis metric {metric}")
        yield from ("isis network point-to-point",) * (not is_lan)
        yield from ("isis hello-interval 1", "isis hello-multiplier 4")

    def routes(self, protocol):
        """By router and far router, the metric and the next hops as interfaces and addresses."""
        found = {}
        for name in self.daemons:
            table = json.loads(self.vtysh(name, "show ip route json"))
            for target in (each for each in self.daemons if each != name):
                for route in table.get(f"{self.loopback(target)}/32", ()):
                    if route["protocol"] == protocol:
                        hops = {(hop.get("interfaceName"), hop.get("ip")) for hop in route["nexthops"]}
                        found[name, target] = route["metric"] - 10 * (protocol == "isis"), hops
        return found


class Version3Routers(Routers):
    protocols = ("ospf6d",)

    def loopback6(self, name):
        return f"2001:db8::{self.names.index(name) + 1}/128"

    def _configuration(self, name):
        yield from ("router ospf6", f"ospf6 router-id {self.loopback(name)}", "exit")
        yield from ("interface lo", f"ipv6 address {self.loopback6(name)}", "ipv6 ospf6 area 0", "exit")
        for interface, one, other, there, back, _ in self.wiring:
            if name in (one, other):
                settings = ["network point-to-point"] * (other != LAN) + [
                    "hello-interval 1",
                    "dead-interval 4",
                ]
                settings += [f"cost {there if name == one else back}", "area 0"]
                yield from (f"interface {interface}", *(f"ipv6 ospf6 {each}" for each in settings), "exit")

    def metrics(self):
        """Between router ids, without the cost of the far loopback."""
        found = {}
        for name in self.names:
            table = json.loads(self.vtysh(name, "show ipv6 route json"))
            for target in (each for each in self.names if each != name):
                for route in table.get(self.loopback6(target), ()):
                    found[self.loopback(name), self.loopback(target)] = route["metric"] - 10
        return found


def settled(look, is_right, seconds=120):
    """What `look` gives once it is right and has stayed so for a while, or else what it gives at last."""
    deadline, since = time.monotonic() + seconds, None
    while True:
        seen, now = look(), time.monotonic()
        since = (since or now) if is_right(seen) else None
        if now > deadline or (since and now - since > 3):
            return seen
        time.sleep(0.5)
