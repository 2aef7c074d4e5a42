"""Run a command in the project's own environment, making that first if need be.

python .ci/launch.py swabs-xl solve workbook_template.xlsm
python .ci/launch.py pytest
"""

import os
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def install(*, dev_tools: bool) -> None:
    stamp = ENVIRONMENT / ("installed-dev.txt" if dev_tools else "installed.txt")
    wanted = f"{ROOT}\n".encode() + (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute, once.", file=sys.stderr)
    if not shutil.which("pip", path=PROGRAMS):
        venv.create(ENVIRONMENT, with_pip=True)
    pip = [PROGRAMS / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    target = ".[dev]" if dev_tools else "."
    # Most of the libraries' modules are never imported, so each is compiled when it is.
    if subprocess.call([*pip, "--no-compile", "--editable", target], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; see pip's message above.")
    stamp.write_bytes(wanted)


def main(command: list[str]) -> int:
    if not command:
        sys.exit(__doc__)
    install(dev_tools=command[0] != "swabs-xl")
    program = shutil.which(command[0], path=PROGRAMS)
    if program is None:
        sys.exit(f"There is no command {command[0]} in {PROGRAMS}.")
    with subprocess.Popen([program, *command[1:]]) as child:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the child's to handle
        return child.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
