"""How every command ends: warnings and errors become messages and an exit status."""

import errno
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

import typer

from nuclr.cli.console import say, shown_warnings
from nuclr.errors import ClusterError, ConvergenceWarning, InputError

_FAILURE = 1
_BAD_INPUT = 2
_UNTOUCHED = "Earlier results are as they were."


@contextmanager
def reported() -> Iterator[None]:
    """Show warnings as they come, and end with status 2 for bad input and 1 for other failures."""
    try:
        with shown_warnings() as categories:
            yield
    except InputError as error:
        _stop(_BAD_INPUT, f"Error: {error}")
    except ClusterError as error:
        _stop(_FAILURE, f"Error: {error}")
    except OSError as error:
        _stop(_FAILURE, f"Error: {_explain(error)} {_UNTOUCHED}")
    except MemoryError:
        _stop(
            _FAILURE,
            "Error: Out of memory. Close other programs, make the table smaller (`nuclr fit` has "
            f"--min-prevalence for that), or use a larger machine. {_UNTOUCHED}",
        )
    except KeyboardInterrupt:
        _stop(_FAILURE, "Interrupted. No result was left half written.")
    if ConvergenceWarning in categories:
        raise typer.Exit(_FAILURE)


def interrupt_on_termination() -> None:
    """Let `kill`, a job's time limit or a closed terminal unwind the command as Ctrl-C does."""
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)  # Windows has no SIGHUP, and nohup ignores it
        if number is not None and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)


def _explain(error: OSError) -> str:
    place = f" ({error.filename})" if error.filename else ""
    cause = f"{error.strerror or error}{place}."
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return f"{cause} Free some space, or give a folder on another disk after -o."
    return cause


def _stop(status: int, message: str) -> NoReturn:
    say(message)
    raise typer.Exit(status)
