"""The two things that are asked of the items above a threshold."""

from __future__ import annotations

from enum import IntEnum
from typing import Any


class Target(IntEnum):
    """An array that holds both has them on its first axis, in this order."""

    COUNT = 0
    VOLUME = 1

    @property
    def label(self) -> str:
        return self.name.lower()

    def of(self, volume: Any) -> Any:
        """What an item of that volume adds: 1 to the count, and itself to the volume."""
        return volume if self is Target.VOLUME else volume**0


COUNT, VOLUME = Target
