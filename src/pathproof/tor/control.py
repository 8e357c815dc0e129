"""A client for Tor's control protocol."""

import hmac
import ipaddress
import os
import re
import select
import socket
from collections import deque
from pathlib import Path
from typing import Self

from pathproof.support.errors import InputError, PathproofError
from pathproof.support.files import FilePath, read_text
from pathproof.support.text import quoted

_REPLY_SECONDS = 60
_MOST_REPLY_BYTES = 200_000_000
_COOKIE_BYTES = 32
_HASH_KEY = "Tor safe cookie authentication {} hash"
_WORD = re.compile(r'(?:[^\s"]|"(?:[^"\\]|\\.)*")+')


class Refused(PathproofError):
    """Tor answered a command with an error."""


def fields(line: str) -> tuple[list[str], dict[str, str]]:
    """A line's words, and those of the form KEY=VALUE. Quoted text, which may be anyone's, is one word."""
    words = _WORD.findall(line)
    pairs = [word.partition("=") for word in reversed(words)]
    return words, {key: value for key, equals, value in pairs if equals}


class Control:
    """Events that arrive while a reply is awaited are kept for `event`."""

    def __init__(self, address: int | FilePath, password_file: FilePath | None) -> None:
        self._name = f"Tor's control port {quoted(address)}"
        self._buffer, self._start = b"", 0
        self._events: deque[str] = deque()
        try:
            self._socket = _connect(os.fspath(address) if isinstance(address, os.PathLike) else str(address))
        except OSError as error:
            raise InputError(f"cannot reach {self._name}: {(error.strerror or str(error)).lower()}") from None
        try:
            self._authenticate(password_file)
        except BaseException:
            self._socket.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()

    def ask(self, command: str) -> list[str]:
        """The lines of the reply, each with any data that follows it."""
        assert command.isprintable()
        try:
            self._socket.sendall(f"{command}\r\n".encode())
        except OSError:
            raise self._lost() from None
        while (reply := self._reply())[0] == "650":
            self._events.append(reply[1][0])
        status, lines = reply
        if not status.startswith("2"):
            raise Refused(f"Tor refused {command.partition(' ')[0]}: {quoted(lines[0])}")
        return lines

    def info(self, *keys: str) -> list[str]:
        lines = self.ask(f"GETINFO {' '.join(keys)}")
        values = {key: value.removeprefix("\n") for key, _, value in (line.partition("=") for line in lines)}
        return [values.get(key, "") for key in keys]

    def setting(self, name: str) -> str:
        return self.ask(f"GETCONF {name}")[0].partition("=")[2]

    def event(self, seconds: float) -> str | None:
        """The first line of the next event, if one comes in time."""
        if self._events:
            return self._events.popleft()
        if self._start < len(self._buffer) or select.select([self._socket], [], [], seconds)[0]:
            return self._reply()[1][0]
        return None

    def _lost(self) -> PathproofError:
        return PathproofError(f"the connection to {self._name} was lost")

    def _line(self) -> str:
        while (end := self._buffer.find(b"\n", self._start)) < 0:
            try:
                more = self._socket.recv(1 << 16)
            except OSError:
                more = b""
            if not more or len(self._buffer) > 1 << 20:
                raise self._lost()
            self._buffer, self._start = self._buffer[self._start :] + more, 0
        line, self._start = self._buffer[self._start : end], end + 1
        return line.removesuffix(b"\r").decode(errors="replace")

    def _reply(self) -> tuple[str, list[str]]:
        lines, size = [], 0
        while size < _MOST_REPLY_BYTES and re.match(r"[0-9]{3}[-+ ]", line := self._line()):
            data = [line[4:]]
            while line[3] == "+" and size < _MOST_REPLY_BYTES and (more := self._line()) != ".":
                data.append(more.removeprefix("."))
                size += len(more) + 1
            lines.append("\n".join(data) + ("\n" if line[3] == "+" else ""))
            size += len(line)
            if line[3] == " ":
                return line[:3], lines
        raise PathproofError(f"{self._name} does not speak Tor's control protocol; is it the SOCKS port?")

    def _authenticate(self, password_file: FilePath | None) -> None:
        offer = next((fields(line)[1] for line in self.ask("PROTOCOLINFO 1") if line.startswith("AUTH ")), {})
        methods = offer.get("METHODS", "").split(",")
        if "NULL" in methods:
            secret = b""
        elif password_file is not None:
            secret = read_text(password_file, []).removesuffix("\n").encode()
        elif "SAFECOOKIE" in methods:
            secret = self._cookie_proof(offer.get("COOKIEFILE", ""))
        else:
            raise InputError(f"{self._name} wants a password; give --password-file")
        self.ask(f"AUTHENTICATE {secret.hex()}".strip())

    def _cookie_proof(self, spelt_path: str) -> bytes:
        """The cookie itself is never sent: a false server could name any file as the cookie."""
        try:
            path = Path(os.fsdecode(spelt_path[1:-1].encode().decode("unicode_escape").encode("latin-1")))
            with path.open("rb") as file:
                cookie = file.read(_COOKIE_BYTES + 1)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or "it is no path"
            raise InputError(
                f"cannot read Tor's cookie {quoted(spelt_path[1:-1])}: {cause.lower()}"
            ) from None
        nonce = os.urandom(32)
        challenge = fields(self.ask(f"AUTHCHALLENGE SAFECOOKIE {nonce.hex()}")[0])[1]
        try:
            theirs, their_nonce = (bytes.fromhex(challenge[key]) for key in ("SERVERHASH", "SERVERNONCE"))
        except (KeyError, ValueError):
            theirs = their_nonce = b""
        expected, ours = (
            hmac.digest(_HASH_KEY.format(way).encode(), cookie + nonce + their_nonce, "sha256")
            for way in ("server-to-controller", "controller-to-server")
        )
        if len(cookie) != _COOKIE_BYTES or not hmac.compare_digest(theirs, expected):
            raise PathproofError(f"{self._name} does not know the cookie that it names")
        return ours


def _connect(address: str) -> socket.socket:
    if "/" in address or address.startswith("unix:"):
        connection = socket.socket(socket.AF_UNIX)
        try:
            connection.settimeout(_REPLY_SECONDS)
            connection.connect(address.removeprefix("unix:"))
        except OSError:
            connection.close()
            raise
        return connection
    host, _, port = address.rpartition(":")
    host = "127.0.0.1" if host in ("", "localhost") else host.strip("[]")
    if not re.fullmatch(r"[0-9]{1,5}", port) or not 0 < int(port) < 65536:
        raise InputError(
            f"the control port must be PORT, HOST:PORT or the path of a socket, not {quoted(address)}"
        )
    try:
        is_local = ipaddress.ip_address(host).is_loopback
    except ValueError:
        is_local = False
    if not is_local:
        raise InputError(
            f"the control protocol is not encrypted, so {quoted(host)} must be a loopback address"
        )
    return socket.create_connection((host, int(port)), _REPLY_SECONDS)
