import os
import subprocess
import sys
import threading

import pytest

import swabs_xl
from swabs_xl.solver import search, solving
from tests.support import ROOT, small_problem

# Gives a compiled function's answer, and whether it came from the disk.
PROGRAM = """
import resource, sys
from swabs_xl.solver.compiling import checked_cache, entry
from swabs_xl.solver.readiness import even_on_a_full_disk

@entry
def double(number):
    return 2 * number

if sys.argv[1:]:
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
with checked_cache():
    even_on_a_full_disk(lambda: double(1))
print(double(21), bool(double.stats.cache_hits))
"""


def with_compiler(monkeypatch, compiler):
    solving.compile_search()
    monkeypatch.setattr(solving, "compile_search", compiler)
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


@pytest.fixture
def load(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(ROOT)}

    def in_new_process(*flags):
        command = [sys.executable, "-B", tmp_path / "program.py", *flags]
        return subprocess.check_output(command, env=environment, text=True).strip()

    return in_new_process


@pytest.mark.skipif(os.name == "nt", reason="limits the size of files")
def test_a_full_disk_and_a_damaged_cache_only_cost_time(load, tmp_path):
    assert [load("full"), load()] == ["42 False", "42 False"]
    (path,) = tmp_path.rglob("*.nbc")
    content = path.read_bytes()
    path.write_bytes(content[:150] + bytes(99) + content[249:])
    assert [load(), load()] == ["42 False", "42 True"]
