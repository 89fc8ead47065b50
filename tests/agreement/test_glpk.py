"""Models that others wrote, unedited, against glpsol's answers. They are read where Debian installs them."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from dsref.loading.load import load_instance
from tests.support import run

FOLDER = Path("/usr/share/doc/glpk-utils/examples")
NAMES = """assign bpp color cpp diet fctp gap jssp maxcut maxflow mfasp mfvsp misp mvcp plan queens sat shiftcov spp
todd transp tsp"""


@pytest.mark.skipif(
    not shutil.which("glpsol") or not (FOLDER / "tsp.mod").exists(), reason="glpk-utils is not installed"
)
@pytest.mark.parametrize("name", NAMES.split())
def test_the_objective_is_that_of_glpsol(name, tmp_path):
    path, report = FOLDER / f"{name}.mod", tmp_path / "report.txt"
    subprocess.run(["glpsol", "--math", path, "--output", report], capture_output=True, check=True)
    expected = float(re.search(r"^Objective:.*= (\S+)", report.read_text(), re.M)[1])
    answer = run("cpsat", load_instance([path], quiet=True))
    assert answer.status == "optimal"
    assert float(answer.objective) == pytest.approx(expected, rel=1e-7)
