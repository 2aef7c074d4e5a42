import os
import subprocess
import sys
import zipfile

from tests.support import ROOT


def test_the_wheel_works_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")

    def python(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert str(tmp_path) in python("-c", "import swabs_xl; print(swabs_xl.__file__)")
    python("-m", "swabs_xl", "new", "day.xlsm")
    assert "day-solved.xlsm" in python("-m", "swabs_xl", "solve", "day.xlsm", "--time-limit", "0")
    assert (tmp_path / "day.xlsm").read_bytes() == (ROOT / "workbook_template.xlsm").read_bytes()
