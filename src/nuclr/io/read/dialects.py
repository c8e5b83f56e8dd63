"""Recognise which tool wrote a text table from its header, and which columns are not counts."""

from __future__ import annotations

from nuclr.api.annotations import header_word
from nuclr.io.read.raw import NoCounts, RawTable
from nuclr.io.read.vocabulary import SAMPLE_ID, TAXON_ID, TAXON_LOOKS, TAXON_NAME, UNASSIGNED

_BY_CORNER = {"#otu id": "classic OTU table", "asv_id": "ampliseq", "#name": "MicrobiomeAnalyst"}
_TAXPASTA_COLUMNS = {"name", "rank", "lineage", "idlineage", "ranklineage"}
_AMOUNTS = {"count", "counts", "abundance", "reads", "value"}


def apply_dialect(raw: RawTable) -> None:
    """Name the format, and mark the columns that its tool adds beside the counts."""
    headings = raw.ids[1]
    if _is_bracken(headings):
        raw.format, raw.samples_in = "Bracken", "columns"
        for position, heading in enumerate(headings):
            if heading.lower().endswith("_num"):
                headings[position] = heading[: -len("_num")]
            elif heading.lower().endswith("_frac") or header_word(heading).startswith("taxonomy"):
                raw.described.append(position)
    elif header_word(raw.corner) == "taxonomyid":
        raw.format = "taxpasta"
        raw.described = [i for i, x in enumerate(headings) if header_word(x) in _TAXPASTA_COLUMNS]
    elif header_word(raw.corner) == "index" and (n_taxa := _leading_lineages(headings)):
        raw.format, raw.samples_in = "QIIME 2 level-N.csv", "rows"
        raw.described = [i for i in range(n_taxa, len(headings)) if headings[i]]
    else:
        raw.format = _BY_CORNER.get(raw.corner.casefold(), raw.format)


def refuse_other_tables(words: list[str]) -> None:
    """Refuse layouts whose numbers would pass for a table of counts but are not one."""
    if "newestreads" in words:
        raise NoCounts(
            "This is Bracken's report on one sample. Merge the reports of all samples with "
            "combine_bracken_outputs.py, and give that table."
        )
    if {"totall", "totlvl"} <= set(words) or {"taxlevel", "daughterlevels"} <= set(words):
        raise NoCounts(
            "This is a summary in which each read is counted at several ranks. Give Bracken's "
            "table, an mpa-style table with --rank, or mothur's .shared file."
        )
    if (
        _AMOUNTS.intersection(words)
        and any(SAMPLE_ID.fullmatch(word) for word in words)
        and any(TAXON_ID.fullmatch(word) or TAXON_NAME.fullmatch(word) for word in words)
    ):
        raise NoCounts(
            "This table is in long form, with a line for each pair of sample and taxon. Pivot it "
            "to one column for each sample (in taxpasta, merge with --wide)."
        )


def _is_bracken(headings: list[str]) -> bool:
    names = {heading.lower() for heading in headings}
    samples = [name.removesuffix("_num") for name in names if name.endswith("_num")]
    has_level = any(header_word(name) == "taxonomylvl" for name in headings[:5])
    return bool(samples) and (has_level or any(f"{sample}_frac" in names for sample in samples))


def _leading_lineages(headings: list[str]) -> int:
    """Count the taxa of a bar plot's export, which the sample metadata follow."""
    is_lineage = TAXON_LOOKS["lineages"].match
    lineages = [i for i, name in enumerate(headings) if ";" in name or is_lineage(name)]
    if not lineages:
        return 0
    n_unassigned = sum(UNASSIGNED.match(name) is not None for name in headings[: lineages[-1]])
    if 2 * (len(lineages) + n_unassigned) <= lineages[-1] + 1:
        return 0
    end = lineages[-1] + 1
    while end < len(headings) and headings[end] and UNASSIGNED.match(headings[end]):
        end += 1
    return end
