"""Find the header of a text table, below any title, and the column that holds the ids."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, takewhile
from statistics import median_high

from nuclr.api.validation import name_some
from nuclr.io.read.lines import SEPARATOR, Line
from nuclr.io.read.numbers import is_number
from nuclr.io.read.raw import NoCounts
from nuclr.io.read.vocabulary import ANY_ID, SAMPLE_ID, TAXON_ID, is_word

Row = list[str]


def peek(lines: Iterator[Line]) -> tuple[list[Line], Iterator[Line]]:
    """Take enough lines to judge the layout by, and give all the lines back as well."""
    start: list[Line] = []
    size = 0
    for line in lines:
        if line.text.startswith("#") and not line.text.partition(SEPARATOR)[2].strip("\0 "):
            continue
        start.append(line)
        size += len(line.text)
        if len(start) >= 100 or (len(start) >= 12 and size > 100_000):
            break
    return start, chain(start, lines)


def split_header(lines: Iterator[Line], notes: list[str]) -> tuple[Row, Iterator[Line]]:
    """Give the header, with a cell above the ids, and the lines below it, each id first."""
    start, lines = peek(lines)
    if not start:
        raise NoCounts("It is empty: there is no table in it. Export or copy it again.")
    rows = [line.cells() for line in start]
    margin = min(len(list(takewhile(lambda cell: not cell, row))) for row in rows[len(rows) // 2 :])
    rows = [row[margin:] for row in rows]
    at = _header_position(rows)
    header, body = rows[at], rows[at + 1 :]
    if not body:
        raise NoCounts(
            f"It has a header (line {start[at].number}) but no rows of counts below it. "
            "If the file is truncated, export or copy it again."
        )
    if above := [line.text for line in start[:at] if not line.text.lstrip('"').startswith("#")]:
        titles = [" ".join(text.replace(SEPARATOR, " ").split()) for text in above]
        notes.append(f"Skipped above the header in line {start[at].number}: {name_some(titles)}.")

    if _lacks_corner(header, body):
        header = ["", *header]
    elif _is_first_row_of_counts(header, body):
        raise NoCounts(
            f"Line {start[at].number} holds counts, but no header with as many cells stands above "
            "it. Add a first line that names each column."
        )
    header = header + [""] * (median_high(map(_width, body)) - len(header))
    below = (line for line in lines if line.number > start[at].number)

    id_column = _id_column(header, body)
    if not margin and not id_column:
        return header, below
    # A first column without a heading, beside one of ids, only numbers the rows.
    first = 1 if id_column and not header[0] else 0

    def arrange(row: Row) -> Row:
        return row[id_column : id_column + 1] + row[first:id_column] + row[id_column + 1 :]

    return arrange(header), (Line.of(x.number, arrange(x.cells()[margin:])) for x in below)


def _width(row: Row) -> int:
    return len(row) - len(list(takewhile(lambda cell: not cell, reversed(row))))


def _header_position(rows: list[Row]) -> int:
    """Choose the best header among the first row of counts and the wide rows above it."""
    width = median_high(map(_width, rows[len(rows) // 2 :]))
    if max(map(_width, rows)) < 2:
        raise NoCounts(
            "No table of counts was found: the lines do not divide into columns at tabs, commas, "
            "semicolons or spaces. Check that this is the right file."
        )
    n_numbers = [sum(map(is_number, row[1:200])) for row in rows]
    first_counts = next(
        (
            position
            for position, row in enumerate(rows)
            if _width(row) >= width and 2 * n_numbers[position] >= max(*n_numbers, 1)
        ),
        len(rows) - 1,
    )

    def merit(position: int) -> tuple[bool, ...]:
        row = rows[position]
        names = [cell for cell in row if cell]
        announced = bool(row) and is_word(ANY_ID, row[0])
        above_counts = position < first_counts
        return (
            len(names) >= width - 1 or (announced and len(names) > max(2, width / 2)),
            announced or (above_counts and 2 * n_numbers[position] < len(names)),
            len(set(names)) == len(names),
            _width(row) >= width,
            announced or (above_counts and row[:1] == [""]),
            not "".join(row[:1]).startswith("# "),
        )

    return max(range(first_counts + 1), key=merit)


def _lacks_corner(header: Row, body: list[Row]) -> bool:
    """Whether the header is one cell short, as R's write.table leaves it."""
    longer = [row for row in body if len(row) == len(header) + 1]
    if not header[0] or 2 * len(longer) <= len(body):
        return False
    if max(map(_width, longer)) <= _width(header):
        return False
    # Under a heading such as OTU, the spare cell is a last column that nobody named.
    return not is_word(ANY_ID, header[0]) or not any(is_number(row[1]) for row in longer)


def _is_first_row_of_counts(header: Row, body: list[Row]) -> bool:
    if not header[0] or is_word(ANY_ID, header[0]):
        return False
    numbers = [cell for cell in header[1:] if is_number(cell)]
    if not numbers or len(numbers) < max(sum(map(is_number, row[1:])) for row in body[:5]):
        return False
    shapes = {re.sub(r"\d+", "0", row[0]) for row in body if row}
    return len(set(numbers)) < len(numbers) or re.sub(r"\d+", "0", header[0]) in shapes


def _id_column(header: Row, body: list[Row]) -> int:
    """The first column holds the ids, unless only another is headed as ids."""

    def column(position: int) -> Row:
        return [row[position] if position < len(row) else "" for row in body]

    numbered = column(0) in ([str(i + first) for i in range(len(body))] for first in (0, 1))
    if not header[0] and not numbered:
        return 0
    for position, heading in enumerate(header):
        if is_word(SAMPLE_ID, heading) or is_word(TAXON_ID, heading):
            cells = column(position)
            named = heading.startswith("#") or not any(map(is_number, cells))
            if position == 0 or (named and len(set(cells)) == len(cells)):
                return position
        elif position == 0 and is_word(ANY_ID, heading) and len(set(column(0))) == len(body):
            return 0
    return 0
