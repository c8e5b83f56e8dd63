import socket
import sys

import pytest

import nuclr
from nuclr.api import cluster


@pytest.mark.parametrize("listening", [False, True], ids=["closed port", "silent port"])
def test_an_unreachable_scheduler_is_named(monkeypatch, listening):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_SECONDS_TO_CONNECT", 1)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listening:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"
        refusal = pytest.raises(
            nuclr.ClusterError, match=f"No Dask scheduler answered at {address}"
        )
        with refusal, cluster.connect(address):
            pass


@pytest.mark.parametrize("address", ["127.0.0.1", "http://127.0.0.1:1", "127.0.0.1:port"])
def test_a_malformed_address_is_explained(address):
    pytest.importorskip("distributed")
    with pytest.raises(nuclr.InputError, match="tcp://HOST:8786"), cluster.connect(address):
        pass


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(nuclr.InputError, match="pip install"), cluster.connect("local"):
        pass
