"""Bound what an HDF5 file declares, which a few compressed bytes can make as large as they like."""

from collections.abc import Iterable
from typing import Any

from nuclr.io.read import limits


def check_declared_size(nodes: Iterable[Any]) -> None:
    """Check the datasets in and below some nodes against the limits, without reading them."""
    sizes: list[int] = []

    def measure(_name: str, node: Any) -> None:
        if getattr(node, "shape", None) is not None:
            sizes.append(int(node.size) * max(8, node.dtype.itemsize))

    for node in nodes:
        measure("", node)
        if hasattr(node, "visititems"):
            node.visititems(measure)
    limits.check_unpacked(sum(sizes))
    limits.check_memory(2 * sum(sizes))
