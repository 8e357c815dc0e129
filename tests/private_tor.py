"""A Tor network of its own on loopback: three authorities, three more relays and two clients.

Every Tor here is given its authorities, so none knows the public ones.
"""

import ipaddress
import re
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from programs import free_ports, program, wait_for

from pathproof import PathproofError
from pathproof.tor.control import Control
from pathproof.tor.running import own_directory

COUNTRIES = ["DE", "FR", "NL", "SE", "CH", "US"]
PASSWORD = 'open "sesame"'
_COMMON = """
TestingTorNetwork 1
UseDefaultFallbackDirs 0
PathsNeededToBuildCircuits 0.25
AddressDisableIPv6 1
ShutdownWaitLength 0
# On loopback, Tor would learn a timeout of milliseconds.
LearnCircuitBuildTimeout 0
"""
_RELAY = """
SocksPort 0
AssumeReachable 1
ServerDNSDetectHijacking 0
ExitRelay 1
# An exit may not yet have the consensus that lists the middle relay.
RefuseUnknownExits 0
ExitPolicy accept 127.0.0.0/8:*, reject *:*
"""
_AUTHORITY = """
AuthoritativeDirectory 1
V3AuthoritativeDirectory 1
ContactInfo nobody
V3AuthVotingInterval 10
V3AuthVoteDelay 2
V3AuthDistDelay 2
V3AuthNIntervalsValid 30
TestingV3AuthInitialVotingInterval 10
TestingV3AuthInitialVoteDelay 2
TestingV3AuthInitialDistDelay 2
TestingDirAuthVoteGuard *
TestingDirAuthVoteExit *
# Otherwise the least used relay can lose its Fast flag.
AuthDirFastGuarantee 1
"""


@dataclass
class PrivateTor:
    relays: list[str]
    """Their fingerprints. The first two list each other as family."""
    control: int
    socks: int
    micro_control: Path
    """The socket of a client that uses microdescriptors, and wants a password."""
    password_file: Path
    family_id: str | None
    """Of the last two relays, if this Tor knows family ids."""


def _run(*command, **options):
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)


@contextmanager
def private_tor(folder):
    tor, gencert = program("tor"), program("tor-gencert")
    ports = iter(free_ports(12))
    (folder / "empty").touch()
    (folder / "resolv.conf").write_text(f"nameserver 127.0.0.1:{next(ports)}\n")
    hosts = [f"127.{number}.0.1" for number in range(1, 7)]
    ranges = (
        f"{int(ipaddress.ip_address(host))}," * 2 + f"{country}\n"
        for host, country in zip(hosts, COUNTRIES, strict=True)
    )
    (folder / "geoip").write_text("".join(ranges))
    offline = [
        tor,
        "--defaults-torrc",
        folder / "empty",
        "-f",
        folder / "empty",
        "--quiet",
        "--DisableNetwork",
        1,
    ]
    offline += ["--DirAuthority", f"127.0.0.1:1 {'F' * 40}"]

    relays, settings, authorities = [], {}, ""
    for number, host in enumerate(hosts):
        name, port = f"relay{number}", next(ports)
        (home := folder / name).mkdir(0o700)
        _run(
            *offline, "--DataDirectory", home, "--ORPort", f"{host}:{port}", "--list-fingerprint", check=True
        )
        relays.append((home / "fingerprint").read_text().split()[1])
        settings[name] = f"{_RELAY}Nickname {name}\nAddress {host}\nORPort {host}:{port}\n"
        settings[name] += f"ServerDNSResolvConfFile {folder}/resolv.conf\n"
        if number < 3:
            directory = f"{host}:{next(ports)}"
            _run(
                gencert,
                "--create-identity-key",
                "--passphrase-fd",
                0,
                "-a",
                directory,
                input="\n",
                cwd=home / "keys",
                check=True,
            )
            identity = re.search(
                r"^fingerprint (\w+)", (home / "keys/authority_certificate").read_text(), re.M
            )[1]
            authorities += (
                f"DirAuthority {name} orport={port} no-v2 v3ident={identity} {directory} {relays[-1]}\n"
            )
            settings[name] += f"{_AUTHORITY}DirPort {directory}\n"
    settings["relay0"] += f"MyFamily {relays[1]}\n"
    settings["relay1"] += f"MyFamily {relays[0]}\n"
    family_id = None
    if not _run(*offline, "--DataDirectory", folder / "relay5", "--keygen-family", folder / "kin").returncode:
        family_id = (folder / "kin.public_family_id").read_text().strip()
        for name in ("relay4", "relay5"):
            settings[name] += f"FamilyId {family_id}\nFamilyKeyDirectory {folder}\n"

    (sockets := folder / "s").mkdir(0o700)
    (folder / "password").write_text(PASSWORD + "\n")
    network = PrivateTor(relays, next(ports), next(ports), sockets / "c", folder / "password", family_id)
    settings["client"] = (
        f"SocksPort 127.0.0.1:{network.socks}\nControlPort 127.0.0.1:{network.control}\n"
        f"CookieAuthentication 1\nUseMicrodescriptors 0\nGeoIPFile {folder}/geoip\n"
    )
    hashed = _run(*offline, "--hash-password", PASSWORD, check=True).stdout.split()[-1]
    settings["micro"] = (
        f"SocksPort unix:{sockets}/s\nControlSocket {sockets}/c\nHashedControlPassword {hashed}\n"
    )
    with ExitStack() as stack:
        for name, own in settings.items():
            if not name.startswith("relay"):
                # A client keeps its first consensus for minutes, even one that lacks relays.
                wait_for(lambda: _authorities_list_all(folder), 240)
            own += f"DataDirectory {folder}/{name}\nLog notice file {folder}/{name}.log\n"
            (folder / f"{name}.torrc").write_text(_COMMON + authorities + own)
            command = [tor, "--hush", "--defaults-torrc", folder / "empty", "-f", folder / f"{name}.torrc"]
            stack.callback(stack.enter_context(subprocess.Popen(command)).kill)
        wait_for(lambda: _knows_all(network.control, None), 240)
        wait_for(lambda: _knows_all(network.micro_control, network.password_file, relays[1:4]), 240)
        yield network


def _authorities_list_all(folder):
    flavours = ("consensus", "microdesc-consensus")
    paths = [folder / f"relay{number}/cached-{flavour}" for number in range(3) for flavour in flavours]
    return all(path.exists() and path.read_text().count("\nr ") == len(COUNTRIES) for path in paths)


def _knows_all(address, password_file, circuit=()):
    """Microdescriptors show no exit to loopback, so their client may build no `circuit` unless asked."""
    with suppress(PathproofError), Control(address, password_file) as tor:
        if circuit:
            tor.ask(f"EXTENDCIRCUIT 0 {','.join(circuit)}")
        usable = [
            relay for relay in own_directory(tor).relays if relay.is_described and "Fast" in relay.flags
        ]
        return len(usable) == len(COUNTRIES) and tor.info("status/circuit-established") == ["1"]
    return False
