"""QIIME 2 artifacts, in archive version 5: a reader refuses a version newer than its own."""

import hashlib
import platform
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4
from zipfile import ZIP_DEFLATED, ZipFile

from nuclr.version import __version__


class Kind(NamedTuple):
    """An artifact's semantic type, its directory format and the file that this format holds."""

    type: str
    format: str
    payload: str


BIPLOT = Kind("PCoAResults % Properties('biplot')", "OrdinationDirectoryFormat", "ordination.txt")
DISTANCES = Kind("DistanceMatrix", "DistanceMatrixDirectoryFormat", "distance-matrix.tsv")

_VERSION = "QIIME 2\narchive: 5\nframework: 2019.10.0\n"
_CITATION = f"""\
@misc{{nuclr,
 author = {{{{The nuclr developers}}}},
 note = {{Version {__version__}}},
 title = {{nuclr: centred log-ratios for sparse microbiome counts, without a pseudocount}}
}}
"""
_IMPORT_ACTION = """\
execution:
    uuid: {uuid}
    runtime:
        start: {now}
        end: {now}
        duration: 0 microseconds

action:
    type: import
    format: {kind.format}
    manifest:
    -   name: {kind.payload}
        md5sum: '{checksum}'

environment:
    platform: {platform}
    python: '{python}'
    framework:
        version: 2019.10.0
        website: https://qiime2.org
    plugins: {{}}
    python-packages:
        nuclr: '{version}'
"""


def write_qza(path: Path, kind: Kind, payload: Path) -> None:
    """Wrap a file as an artifact, as though `qiime tools import` had."""
    root = uuid4()  # QIIME 2 caches by this, so no two artifacts may share one
    with payload.open("rb") as file:
        checksum = hashlib.file_digest(file, lambda: hashlib.md5(usedforsecurity=False)).hexdigest()
    metadata = f"uuid: {root}\ntype: {kind.type}\nformat: {kind.format}\n"
    texts = {
        "VERSION": _VERSION,
        "metadata.yaml": metadata,
        "provenance/VERSION": _VERSION,
        "provenance/metadata.yaml": metadata,
        "provenance/citations.bib": _CITATION,
        "provenance/action/action.yaml": _IMPORT_ACTION.format(
            uuid=uuid4(),
            now=datetime.now(UTC).isoformat(timespec="microseconds"),
            kind=kind,
            checksum=checksum,
            platform=platform.system(),
            python=platform.python_version(),
            version=__version__,
        ),
    }
    checksums = {
        name: hashlib.md5(text.encode(), usedforsecurity=False).hexdigest()
        for name, text in texts.items()
    }
    checksums[f"data/{kind.payload}"] = checksum
    texts["checksums.md5"] = "".join(f"{digest}  {name}\n" for name, digest in checksums.items())
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in texts.items():
            archive.writestr(f"{root}/{name}", text)
        archive.write(payload, f"{root}/data/{kind.payload}")
