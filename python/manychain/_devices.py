"""What can run here."""

from typing import NamedTuple

from . import _native


class Device(NamedTuple):
    """The CPU or a GPU. `description` gives its size, or why it cannot be used."""

    backend: str
    usable: bool
    number: int
    name: str
    description: str


def devices() -> list[Device]:
    """The CPU, and then each GPU. Where there is no GPU, one unusable entry gives the reason."""
    return [Device(*row) for row in _native.devices()]
