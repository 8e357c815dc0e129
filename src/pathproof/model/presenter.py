"""The one import that points up the layers, so that an answer can draw, export and report itself."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pathproof.api.presenting import Picture as Picture
    from pathproof.api.presenting import Presenter


def presenter() -> "Presenter":
    from pathproof.api.presenting import Presenter

    return Presenter()
