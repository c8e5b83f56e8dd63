"""How long work tells its caller where it stands."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """One progress report.

    Attributes
    ----------
    message : str
        What is being done now, in words for the user.
    fraction : float
        The estimated share of the whole job that is done, from 0 to 1. It never falls.
    """

    message: str
    fraction: float


ProgressCallback = Callable[[Progress], None]
