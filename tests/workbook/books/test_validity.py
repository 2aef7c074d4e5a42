"""Microsoft's Open XML validator finds nothing in what we write."""

import json
import subprocess

import pytest

from tests.support import program


@pytest.mark.parametrize("ending", ["xlsm", "xlsx"])
def test_the_template_and_each_copy_are_valid(run, tmp_path, ending):
    steps = "new", "solve", "compare", "next-day"
    paths = [tmp_path / f"{step}.{ending}" for step in steps]
    run("new", paths[0], "--set", "Time limit=0", "--set", "Date=3/4/26")  # with Problems
    for step, source, path in zip(steps[1:], paths, paths[1:], strict=False):
        run(step, source, "-o", path)
    for path in paths:
        found = subprocess.run([program("ooxml-validator"), path], capture_output=True).stdout
        assert json.loads(found)["errors"] == [], path.name
