"""Runs every example in the README and the docs. The blocks of a page share a folder, in their order.

A block of `ampl`, `csv` or `json` after a line that ends in a file's name and a colon is written to that file. In a
`console` block, each `$ dsref` line is run, and each line below it must be in its output; `...` stands for any text.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, cli

BLOCK = re.compile(r"(?:`([\w.-]+)`:\n\n)?^```(\w*)\n(.*?)^```", re.M | re.S)


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda page: page.name
)
def test_page(page, tmp_path):
    text = page.read_text(encoding="utf-8")
    environment = os.environ | {"PATH": str(Path(sys.executable).parent) + os.pathsep + os.environ["PATH"]}
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for name, language, body in BLOCK.findall(text):
        if name:
            (tmp_path / name).write_text(body, encoding="utf-8")
        elif language == "python":
            subprocess.run([sys.executable, "-c", body], cwd=tmp_path, env=environment, check=True)
        elif language == "console":
            for command, expected in re.findall(r"^\$ dsref (.*)\n((?:(?!\$ ).*\n)*)", body, re.M):
                done = cli(*shlex.split(command), cwd=tmp_path, env=environment)
                output = " ".join((done.stdout + done.stderr).split())
                assert (done.returncode == 2) == ("error:" in expected), output
                for line in filter(None, (" ".join(line.split()) for line in expected.split("\n"))):
                    assert re.search(".*".join(map(re.escape, line.split("..."))), output), f"{line}\n{done.stdout}"
        else:
            assert language in ("text", "sh"), f"a block of {language or 'no language'} is never run:\n{body}"
