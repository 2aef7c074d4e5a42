"""What a real PC does to a command: a full disk, a damaged install, an early Ctrl-C."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from swabs_xl import jobs
from tests.support import FIXTURES, files_of_at_most


def in_new_process(*arguments, modules):
    """`modules` is a folder whose modules come before the installed ones."""
    paths = os.pathsep.join([str(modules), os.environ.get("PYTHONPATH", "")])
    return subprocess.run(
        [sys.executable, "-m", "swabs_xl", *arguments],
        env={**os.environ, "PYTHONPATH": paths},
        capture_output=True,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@pytest.mark.parametrize(
    "command",
    [
        "solve {day} --method local -o {out}.xlsx",
        "compare {day} --time-limit 0 -o {out}.xlsx",
        "check {solved} -o {out}.xlsx",
        "next-day {solved} -o {out}.xlsx",
        "messages {solved} -o {folder}",
        "new {out}.xlsx",
        "new {out}.xlsm",
    ],
)
def test_a_full_disk_is_named_and_nothing_is_left_on_it(run, day, tmp_path, monkeypatch, command):
    solved = run("solve", day, "--method", "local", "--json").json["output"]
    (folder := tmp_path / "full").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    names = {"day": day, "solved": solved, "folder": folder, "out": folder / "out"}
    with files_of_at_most(20):
        failed = run(*(word.format(**names) for word in command.split()))
    assert (failed.code, "Check the disk" in failed.err, list(folder.iterdir())) == (1, True, [])


@pytest.mark.parametrize(
    ("command", "job"), [("next-day {solved} -o {out}", "next_day"), ("new {out}", "new_workbook")]
)
def test_of_two_runs_with_one_output_only_one_writes_it(run, day, monkeypatch, command, job):
    solved, out = (
        run("solve", day, "--method", "local", "--json").json["output"],
        day.with_stem("o"),
    )
    words = [word.format(solved=solved, out=out) for word in command.split()]
    usual, written = getattr(jobs, job), []

    def overtaken(*arguments, **options):
        monkeypatch.setattr(jobs, job, usual)
        written.extend([run(*words).code, out.stat().st_ino])
        return usual(*arguments, **options)

    monkeypatch.setattr(jobs, job, overtaken)
    slower = run(*words)
    assert (slower.code, "exists already" in slower.err, slower.out) == (2, True, "")
    assert written == [0, out.stat().st_ino]


def mark_of(path):
    """The Mark of the Web. Only on NTFS is it a part of the file."""
    return Path(f"{path}:Zone.Identifier")


@pytest.mark.parametrize(
    "command",
    ["solve --method local", "compare --time-limit 0", "check", "next-day", "locate", "take"],
)
def test_a_copy_is_as_blocked_as_its_original(run, day, command):
    solved, out = (
        run("solve", day, "--method", "local", "--json").json["output"],
        day.with_stem("o"),
    )
    assert not mark_of(solved).exists()
    mark_of(solved).write_text("ZoneId=3")
    (figures := day.with_suffix(".txt")).write_text("Mysuru 1,400")
    assert run(*command.split(), solved, *[figures] * (command == "take"), "-o", out).code == 0
    assert mark_of(out).read_text() == "ZoneId=3"


@pytest.mark.skipif(os.name == "nt", reason="makes a folder of a stream's name")
def test_a_copy_with_macros_that_cannot_be_marked_is_warned_of(run, tmp_path):
    day, out = Path(shutil.copy(FIXTURES / "format-2.xlsm", tmp_path)), tmp_path / "out.xlsm"
    mark_of(day).write_text("ZoneId=3")
    mark_of(out).mkdir()
    assert "trust the sender" in run("solve", day, "--method", "local", "-o", out).err


def test_importing_us_changes_nothing_in_the_hosts_python():
    code = (
        "import os, importlib.machinery as m\n"
        "state = lambda: (dict(os.environ), m.SourceFileLoader.get_code)\n"
        "before = state(); import swabs_xl; swabs_xl.solve; print(state() == before)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "True"


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_while_the_libraries_load_ends_quietly(day, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys\n"
        "sys.addaudithook(lambda event, about: event == 'import' and about[0] == 'numpy'"
        " and os.kill(os.getpid(), 2))"
    )
    stopped = in_new_process("solve", day, "--json", modules=tmp_path)
    assert stopped.stderr == "Error: Stopped before anything was finished.\n"
    assert (stopped.returncode, json.loads(stopped.stdout)["status"]) == (1, "error")


@pytest.mark.skipif(os.name == "nt", reason="starts the process in a POSIX way")
def test_nothing_is_cleaned_up_under_a_thread_that_still_works(tmp_path):
    """As the compiler does after Ctrl-C. The real one crashes only now and then."""
    (tmp_path / "sitecustomize.py").write_text(
        "import atexit, os, threading\n"
        "threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
        "atexit.register(os._exit, 99)"
    )
    ended = in_new_process("solve", "--json", modules=tmp_path)
    assert (ended.returncode, json.loads(ended.stdout)["status"]) == (2, "invalid")


@pytest.mark.skipif(os.name == "nt", reason="names a POSIX library")
def test_a_library_that_cannot_load_gets_a_remedy_and_no_traceback(tmp_path):
    (tmp_path / "pyscipopt.so").write_bytes(b"cut short")
    failed = in_new_process("doctor", modules=tmp_path)
    assert (failed.returncode, "Traceback" in failed.stderr) == (1, False)
    assert "pyscipopt.so" in failed.stderr
    assert "pip install" in failed.stderr


def test_the_zip_is_not_told_to_use_pip(tmp_path, monkeypatch):
    (tmp_path / "python311._pth").touch()
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python.exe"))
    fault = next(jobs.own_links()).fault
    assert ("extract it" in fault, "pip" in fault.replace(str(tmp_path), "")) == (True, False)
