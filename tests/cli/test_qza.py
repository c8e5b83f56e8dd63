import subprocess
from zipfile import ZipFile

import pytest


@pytest.mark.parametrize(
    ("name", "payload", "kind"),
    [
        ("ordination.qza", "ordination.txt", "PCoAResults % Properties('biplot')"),
        ("distances.qza", "distances.tsv", "DistanceMatrix"),
    ],
)
def test_qiime_validates_the_artifact(oaks_results, qiime, name, payload, kind):
    path = oaks_results.folder / name
    checked = subprocess.run([qiime, "tools", "validate", path], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stderr
    assert "appears to be valid" in checked.stdout

    with ZipFile(path) as archive:
        members = {member.split("/", 1)[1]: archive.read(member) for member in archive.namelist()}
    assert f"type: {kind}\n" in members["metadata.yaml"].decode()
    data = [content for member, content in members.items() if member.startswith("data/")]
    assert data == [oaks_results.files[payload]]


def test_no_two_artifacts_share_a_uuid(fit_frame, two_groups):
    roots = set()
    for _ in range(2):
        for path in fit_frame(two_groups, "--qza").folder.glob("*.qza"):
            with ZipFile(path) as archive:
                roots |= {member.split("/")[0] for member in archive.namelist()}
    assert len(roots) == 4
