"""Telling a new press of a key from one that bounced, or that is being held down."""

from math import inf
from time import monotonic

BOUNCE_SECONDS = 0.7  # Longer than a held key usually takes to repeat.


class Debounce:
    _last = -inf

    def note(self) -> None:
        """The key was pressed, and the next screen may give it another meaning at once."""
        self._last = monotonic()

    def bounced(self) -> bool:
        """Whether this press is still the one that was noted."""
        if monotonic() - self._last < BOUNCE_SECONDS:
            self.note()
            return True
        return False
