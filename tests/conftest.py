import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("nuclr", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("nuclr")


@pytest.fixture(scope="session")
def test_data():
    """The folder of real tables, which is not part of the repository."""
    folder = os.environ.get("NUCLR_TEST_DATA")
    if not folder:
        pytest.skip("NUCLR_TEST_DATA does not name the folder of real tables")
    return Path(folder)
