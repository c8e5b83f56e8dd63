"""Starting or joining a Dask cluster."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from nuclr.core.threads import thread_count
from nuclr.errors import ClusterError, InputError

_SECONDS_TO_CONNECT = 5


@contextmanager
def connect(scheduler: str) -> Iterator[Any]:
    """Yield a client of the scheduler at this address, or of a new cluster if it is "local"."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with: pip install 'dask[distributed]'"
        ) from None
    dask: Any = distributed
    with ExitStack() as stack:
        address = scheduler
        if scheduler == "local":
            cluster = dask.LocalCluster(
                n_workers=thread_count(),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                # Without a dashboard, the scheduler still serves HTTP, by default to all comers.
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                silence_logs=logging.CRITICAL,
            )
            address = stack.enter_context(cluster).scheduler_address
        try:
            client = dask.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (ValueError, AssertionError) as error:
            raise InputError(
                f"--scheduler takes 'local' or an address such as tcp://HOST:8786, not "
                f"{scheduler!r} ({error})."
            ) from error
        except OSError as error:
            raise ClusterError(
                f"No Dask scheduler answered at {scheduler} within {_SECONDS_TO_CONNECT} seconds. "
                "Check the address that `dask scheduler` printed, or use --scheduler local."
            ) from error
        yield stack.enter_context(client)
