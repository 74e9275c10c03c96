"""A student's saved copy of a released worksheet still runs, and its answers still pass.

released-worksheets.tar.xz holds the code cells of the first nine worksheets as they were
released, each with that release's solutions written into its cells for answers.
"""

import re
import tarfile
from pathlib import Path

import nbformat
import pytest

from tools import notebooks

with tarfile.open(Path(__file__).with_name("released-worksheets.tar.xz")) as archive:
    SAVED = {file.name: archive.extractfile(file).read().decode() for file in archive}


@pytest.mark.slow
@pytest.mark.parametrize("name", SAVED)
def test_it_runs_and_every_check_passes(name, tmp_path):
    sheet = notebooks.execute(nbformat.reads(SAVED[name], 4), tmp_path)
    outputs = [output for cell in sheet.cells for output in cell.outputs]
    assert [o.text for o in outputs if o.get("name") == "stderr"] == []
    checks = [cell for cell in sheet.cells if "check" in notebooks.tags(cell)]
    assert checks
    for cell in checks:
        printed = "".join(output.get("text", "") for output in cell.outputs)
        passed = re.findall(r": correct\.$", printed, re.M)
        assert len(passed) == cell.source.count("show.check("), printed
