"""Ed25519 keys, kept as JSON Web Keys."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from pathproof.support.errors import InputError
from pathproof.support.extras import require
from pathproof.support.files import FilePath, check_writable, label, read_text, write_bytes

KeyGiven: TypeAlias = FilePath | Mapping[str, Any]


def jose(module: str) -> Any:
    return require(f"joserfc.{module}", "a signed statement", "attest")


class Key:
    def __init__(self, jwk: Any) -> None:
        # Made again from the key itself, since one key can be spelt in several ways.
        self.public = jose("jwk").OKPKey.import_key(jwk.as_pem(private=False))
        self.private = jwk if jwk.is_private else None
        self.id: str = self.public.thumbprint()


def attest_keygen(path: FilePath) -> str:
    """Write a new private key to `PATH.key` and its public half to `PATH.pub`. Returns the key's id."""
    label(path)
    stem = os.fspath(path).removesuffix(".key")
    private, public = Path(f"{stem}.key"), Path(f"{stem}.pub")
    for file in (private, public):
        check_writable(file)
        if file.exists():
            raise InputError(f"{label(file)} exists, and a key is never overwritten")
    key = Key(jose("jwk").OKPKey.generate_key("Ed25519"))
    for file, jwk in ((private, key.private), (public, key.public)):
        assert jwk is not None
        content = json.dumps(jwk.as_dict(private=jwk.is_private) | {"kid": key.id})
        write_bytes(file, f"{content}\n".encode(), private=file is private)
    return key.id


def read_key(given: KeyGiven, *, private: bool = False) -> Key:
    """No message quotes a key, since it may be secret."""
    name = "the key" if isinstance(given, Mapping) else label(given)
    text = None if isinstance(given, Mapping) else read_text(given, [])
    kind, jose_error = jose("jwk").OKPKey, jose("errors").JoseError
    try:
        fields = dict(given if isinstance(given, Mapping) else json.loads(text or ""))
        if (fields["kty"], fields["crv"]) != ("OKP", "Ed25519"):
            raise ValueError(name)
        key = Key(
            kind.import_key({field: fields[field] for field in ("kty", "crv", "x", "d") if field in fields})
        )
    except (ValueError, TypeError, KeyError, RecursionError, jose_error):
        raise InputError(f"{name} is not an Ed25519 key in JWK form, as 'attest keygen' writes") from None
    if private and key.private is None:
        raise InputError(f"{name} is a public key; signing needs the private one")
    if key.private is not None and not private:
        raise InputError(f"{name} is a private key; give its public half, and keep this one secret")
    return key
