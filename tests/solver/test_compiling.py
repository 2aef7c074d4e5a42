import os
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

import swabs_xl
from swabs_xl.solver import methods, search
from tests.support import small_problem

# Says where a compiled function is kept, and whether it came from there.
PROGRAM = """
from swabs_xl.solver.compiling import entry

@entry
def double(number):
    return 2 * number

double(1)
print(double.stats.cache_path, sum(double.stats.cache_hits.values()), sep="\\n")
"""


def with_compiler(monkeypatch, compiler):
    methods.compile_search()
    monkeypatch.setitem(methods.BY_NAME, "best", replace(methods.BY_NAME["best"], prepare=compiler))
    monkeypatch.setattr(search, "LOADING_SECONDS", 0)


def test_the_clock_stands_still_while_the_search_is_compiled(monkeypatch):
    done, seen = threading.Event(), []
    with_compiler(monkeypatch, done.wait)

    def watch(progress):
        if progress.is_preparing:
            seen.append(progress.seconds)
        if len(seen) == 3:
            done.set()

    assert swabs_xl.solve(small_problem(), on_progress=watch, target_gap=0).status == "optimal"
    assert seen[0] == seen[2]


def test_ctrl_c_does_not_wait_for_the_compiler(monkeypatch):
    done = threading.Event()
    with_compiler(monkeypatch, done.wait)

    def press_ctrl_c(progress):
        raise KeyboardInterrupt

    assert swabs_xl.solve(small_problem(), on_progress=press_ctrl_c).status == "interrupted"
    done.set()


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache is found by XDG_CACHE_HOME")
@pytest.mark.parametrize(("others_may_write", "hits"), [(False, "1"), (True, "0")])
def test_an_install_that_cannot_be_written_to_compiles_once(others_may_write, hits, tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    (tmp_path / "__pycache__").touch()  # a file in a folder's place stops root too
    folder = tmp_path / f"swabs-xl-compiled-{os.getuid()}"
    if others_may_write:
        folder.mkdir()
        folder.chmod(0o777)
    places = {"TMPDIR": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path / "__pycache__")}
    environment = {**os.environ, **places, "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, tmp_path / "program.py"]
    for _ in range(2):
        path, found = subprocess.check_output(command, env=environment, text=True).splitlines()
    assert (path.startswith(str(folder)), found) == (not others_may_write, hits)
