import sys

from nuclr.cli import console
from nuclr.core.progress import Progress


def test_ids_are_printed_as_text(capsys):
    console.say("[bold]a[/bold] \x1b[2Jb")
    assert capsys.readouterr() == ("", "[bold]a[/bold] \\x1b[2Jb\n")


def test_a_log_gets_a_few_lines_that_tell_how_long_is_left(capsys, monkeypatch):
    clock = iter(range(301))
    monkeypatch.setattr(console, "monotonic", lambda: next(clock))
    with console.progress_display() as progress:
        for second in range(1, 301):
            progress(Progress("Fitting", second / 300))
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == 8
    assert lines[0] == "Fitting: 2%, about 5 min left"
    assert lines[-1] == "Fitting: 87%, about 40 s left"


def test_quick_work_logs_nothing(capsys):
    with console.progress_display() as progress:
        progress(Progress("Fitting", 0.5))
    assert capsys.readouterr() == ("", "")


def test_a_terminal_gets_a_bar(capsys, monkeypatch):
    clock = iter([0, 10])
    monkeypatch.setattr(console, "monotonic", lambda: next(clock))
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    with console.progress_display() as progress:
        progress(Progress("Fitting [red]", 0.25))
    drawn = capsys.readouterr().err
    assert "Fitting [red]" in drawn
    assert "25%, about 30 s left" in drawn
