"""What `Result.plot` and notebooks call. Matplotlib is imported only here and below."""

import base64
import contextlib
import html
from typing import TYPE_CHECKING

from pathproof.errors import InputError, PathproofError
from pathproof.files import FilePath
from pathproof.formats.front import read
from pathproof.network import Network, require_network
from pathproof.pictures.kinds import picture_kind, require_matplotlib
from pathproof.result import Result

if TYPE_CHECKING:
    from pathproof.pictures.paper import Picture


def plot(answer: Result, path: FilePath | None, network: Network | None) -> "Picture":
    require_matplotlib()
    if path is not None:
        picture_kind(path)
    from pathproof.pictures.answer import draw_answer

    picture = draw_answer(network_of(answer, network), answer)
    if path is not None:
        picture.save(path)
    return picture


def network_of(answer: Result, network: Network | None) -> Network:
    """The one given, or the one that the answer came from, read again if it was stored."""
    if network is None:
        if "source" not in answer.origin:
            raise InputError("this answer was stored without a file to read its network from; pass network=")
        network = read(**answer.origin)
    require_network(network)
    if network.hash != answer.network:
        raise InputError("the answer is about another network, or about this one read with other options")
    return network


def as_html(answer: Result, network: Network | None) -> str:
    """The answer as text and, if its network is at hand and Matplotlib installed, as a picture."""
    image = ""
    if network is not None:
        with contextlib.suppress(PathproofError):
            data = base64.b64encode(answer.plot().render("svg")).decode()
            image = f'<img alt="The answer on its network" src="data:image/svg+xml;base64,{data}">'
    return f"{image}<pre>{html.escape(str(answer))}</pre>"
