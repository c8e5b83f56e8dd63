"""Runs the tutorial's code blocks, word for word and in order, in one folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="module")
def run_blocks(repository, tmp_path_factory):
    text = (repository / "docs" / "tutorial.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```(\w+)\n(.*?)^```$", text, flags=re.DOTALL | re.MULTILINE)
    folder = tmp_path_factory.mktemp("tutorial")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

    def run(language, interpreter, *, of_qiime=False):
        chosen = [
            code for kind, code in blocks if (kind, code[:5] == "qiime") == (language, of_qiime)
        ]
        assert chosen
        process = subprocess.run(
            [*interpreter, "\n".join(chosen)],
            cwd=folder,
            env={**os.environ, "PATH": path},
            capture_output=True,
            text=True,
        )
        assert process.returncode == 0, process.stderr
        return process.stdout + process.stderr

    return run


@pytest.fixture(scope="module")
def messages(run_blocks):
    return run_blocks("sh", ["sh", "-ec"])


def test_the_commands_run_without_a_warning(messages):
    assert "Converged" in messages
    assert "Estimated 16 samples" in messages
    assert "Warning" not in messages


@pytest.mark.usefixtures("messages")
def test_the_python_runs(run_blocks):
    assert re.search(r"p-value +0\.001", run_blocks("python", [sys.executable, "-c"]))


@pytest.mark.usefixtures("messages", "qiime")
def test_qiime_takes_the_artifacts(run_blocks):
    assert run_blocks("sh", ["sh", "-ec"], of_qiime=True).count("appears to be valid") == 2
