"""Rows of numbers as text, many times faster than formatting them one at a time.

Each number fills a record of fixed width from tables of digits. Unused places hold a zero byte,
which is deleted at the end. Every number is preceded by a tab.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nuclr.core.arrays import Floats

_CELLS_AT_ONCE = 1 << 15  # small enough to stay in cache
_FOUR_DIGITS = np.array([b"%04d" % number for number in range(10_000)]).view(np.uint32)
_EXPONENTS = range(-308, 309)
_EXPONENT_TEXTS = np.array([b"e%+03d" % exponent for exponent in _EXPONENTS])
_INVERSE_POWERS = np.array([float(f"1e{-exponent}") for exponent in _EXPONENTS])


def fixed_rows(values: Floats, *, decimals: int = 12) -> Iterator[bytes]:
    r"""Yield each row with 4, 8 or 12 decimals.

    With 12, rounding moves the sum of a million numbers by less than 1e-6.

    >>> list(fixed_rows(np.array([[-1.5, 20.0]]), decimals=4))
    [b'\t-1.5000\t20.0000']
    """
    for chunk in _chunks(values):
        scaled = np.rint(chunk * 10.0**decimals)
        _require(bool((np.abs(scaled) < 2.0**63).all()))
        yield from _rows(_records(scaled.astype(np.int64), decimals))


def scientific_rows(values: Floats) -> Iterator[bytes]:
    r"""Yield each row of positive numbers with nine significant digits, and none as zero.

    >>> list(scientific_rows(np.array([[0.25, 1e-30]])))
    [b'\t2.50000000e-01\t1.00000000e-30']
    """
    for chunk in _chunks(values):
        _require(bool((np.isfinite(chunk) & (chunk >= 0)).all()))
        positive = np.maximum(chunk, np.finfo(float).tiny)
        places = np.floor(np.log10(positive)).astype(np.intp) - _EXPONENTS.start
        scaled = np.rint(positive * _INVERSE_POWERS[places] * 1e8).astype(np.int64)
        rounded_to_ten = scaled >= 10**9
        scaled[rounded_to_ten] //= 10
        yield from _rows(_records(scaled, 8, _EXPONENT_TEXTS[places + rounded_to_ten]))


def _chunks(values: Floats) -> Iterator[Floats]:
    step = max(1, _CELLS_AT_ONCE // values.shape[1])
    for start in range(0, len(values), step):
        yield np.ascontiguousarray(values[start : start + step], dtype=float)


def _records(
    scaled: NDArray[np.int64], decimals: int, suffix: NDArray[np.bytes_] | bytes = b""
) -> NDArray[Any]:
    """Spell out `scaled` with a point before its last `decimals` digits."""
    rest = np.abs(scaled)
    n_whole = len(str(rest.max() // 10**decimals))
    layout = [
        ("tab", "u1"),
        ("sign", "u1"),
        ("whole", "u1", (n_whole,)),
        ("point", "u1"),
        ("fraction", "u4", (decimals // 4,)),
        ("suffix", np.asarray(suffix).dtype),
    ]
    records = np.empty(scaled.shape, layout)
    records["tab"], records["point"], records["suffix"] = ord("\t"), ord("."), suffix
    records["sign"] = (scaled < 0) * np.uint8(ord("-"))
    for place in reversed(range(decimals // 4)):
        higher = rest // 10_000
        records["fraction"][..., place] = _FOUR_DIGITS[rest - 10_000 * higher]
        rest = higher
    for place in reversed(range(n_whole)):
        higher = rest // 10
        digits = rest - 10 * higher + ord("0")
        records["whole"][..., place] = digits if place == n_whole - 1 else digits * (rest > 0)
        rest = higher
    return records


def _rows(records: NDArray[Any]) -> Iterator[bytes]:
    for row in records.view(np.uint8):
        yield row.tobytes().translate(None, b"\0")


def _require(printable: bool) -> None:
    if not printable:
        raise ValueError("a result holds a number that is missing, infinite or out of range")
