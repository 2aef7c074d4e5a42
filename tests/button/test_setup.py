import hashlib
import sys
from pathlib import Path

import pytest

from swabs_xl import jobs
from swabs_xl.button import excel_setup
from swabs_xl.cli import unzipped
from tests.support import ROOT, files_of_at_most


@pytest.fixture(params=["win32", "darwin"])
def excel(request, tmp_path, monkeypatch):
    for variable in "HOME", "USERPROFILE", "APPDATA":
        monkeypatch.setenv(variable, str(tmp_path))
    setup = excel_setup.excel_setup(request.param)
    monkeypatch.setattr(excel_setup, "excel_setup", lambda: setup)
    return setup


def faults(excel):
    return [link.fault for link in excel.links() if link.fault]


def configured(excel, **values):
    excel.config.path.parent.mkdir(parents=True, exist_ok=True)
    lines = [f'"{key}","{value}"\n'.encode("cp1252") for key, value in values.items()]
    excel.config.path.write_bytes(b"".join(lines))
    return b"".join(lines)


def test_setup_can_run_twice_changes_only_the_interpreter_and_can_be_undone(excel):
    key = excel.interpreter_key
    before = configured(excel, PYTHONPATH="C:\\café", **{key: "gone"})
    assert len(faults(excel)) == len(excel.copies) + 1
    assert f"Set {key} to {sys.executable} (it was gone)" in list(excel.install())
    assert (faults(excel), list(excel.install())) == ([], [])
    assert excel.config.path.read_bytes() == before.replace(b"gone", sys.executable.encode())
    assert len(list(excel.undo())) == len(excel.copies) + 1
    assert (excel.config.path.read_bytes(), list(excel.undo())) == (before, [])
    assert not any(target.exists() for _, target in excel.copies.values())


def test_the_python_of_the_users_other_workbooks_is_left_to_them(excel, tmp_path):
    (theirs := tmp_path / "python").touch()
    configured(excel, **{excel.interpreter_key: theirs})
    assert "keep their own Python" in list(excel.install())[-1]
    assert excel.config.values() == {
        excel.interpreter_key: str(theirs),
        "SWABS_XL_PYTHON": sys.executable,
    }
    assert not faults(excel)


@pytest.mark.parametrize("excel", ["win32"], indirect=True)
def test_conda_settings_of_a_python_that_is_gone_are_removed_and_put_back(excel):
    before = configured(excel, **{"INTERPRETER_WIN": "gone", "CONDA PATH": "C:", "CONDA ENV": "a"})
    assert sum("left from another Python" in fault for fault in faults(excel)) == 2
    assert ("Removed CONDA ENV (it was a)" in list(excel.install()), list(excel.install())) == (
        True,
        [],
    )
    assert (excel.config.values(), faults(excel)) == ({"INTERPRETER_WIN": sys.executable}, [])
    list(excel.undo())
    assert sorted(excel.config.path.read_bytes().split()) == sorted(before.split())


@pytest.mark.parametrize("excel", ["win32"], indirect=True)
@pytest.mark.parametrize(("folder", "name"), [("", "base"), ("envs/labs", "labs")])
def test_conda_is_activated_until_another_python_is_set_up(
    excel, tmp_path, monkeypatch, folder, name
):
    for inner in "condabin", f"./{folder}/conda-meta":
        (tmp_path / "conda" / inner).mkdir(parents=True)
    with monkeypatch.context() as conda:
        conda.setattr(sys, "prefix", str(tmp_path / "conda" / folder))
        list(excel.install())
    found = excel.config.values()
    assert (found["CONDA PATH"], found["CONDA ENV"]) == (str(tmp_path / "conda"), name)
    list(excel.install())
    assert list(excel.config.values()) == ["INTERPRETER_WIN"]


@pytest.mark.parametrize("excel", ["win32"], indirect=True)
@pytest.mark.parametrize(
    ("attribute", "path", "words"),
    [
        ("base_prefix", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python", "Store"),
        ("executable", "/ಆರೋಗ್ಯ/python.exe", "named in English"),
    ],
)
def test_a_python_that_excel_cannot_use_is_refused(excel, run, monkeypatch, attribute, path, words):
    monkeypatch.setattr(sys, attribute, path)
    refused = run("setup")
    assert (refused.code, words in refused.err, excel.config.path.exists()) == (2, True, False)
    assert len(faults(excel)) == 3


@pytest.mark.parametrize("is_ours", [True, False])
def test_the_zip_unblocks_its_own_template_and_nothing_else(excel, tmp_path, monkeypatch, is_ours):
    """Here a stream is a file of its own."""
    monkeypatch.setattr(jobs, "own_links", tuple)
    (tmp_path / "python").mkdir()
    (tmp_path / unzipped.TEMPLATE_HASH).write_text(hashlib.sha256(b"ours").hexdigest())
    (tmp_path / unzipped.TEMPLATE).write_bytes(b"ours" if is_ours else b"a stranger's")
    (add_in := excel.copies["xlwings add-in"][1]).parent.mkdir(parents=True)
    files = [add_in, tmp_path / unzipped.TEMPLATE, tmp_path / "other.xlsm"]
    marks = [Path(f"{file}:Zone.Identifier") for file in files]
    for mark in marks:
        mark.touch()
    unzipped.start(tmp_path)
    assert [mark.exists() for mark in marks] == [False, not is_ours, True]
    assert (tmp_path / unzipped.WORKBOOK).read_bytes() == (ROOT / unzipped.TEMPLATE).read_bytes()


def test_doctors_python_runs_no_exit_handler(tmp_path, monkeypatch):
    """xlwings has one on Windows that ends other Excels."""
    handler = f"import atexit; atexit.register(open, {str(tmp_path / 'ran')!r}, 'w')"
    (tmp_path / "sitecustomize.py").write_text(f"{handler}; open({str(tmp_path / 'began')!r}, 'w')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert next(jobs.own_links()).fault is None
    assert ((tmp_path / "began").exists(), (tmp_path / "ran").exists()) == (True, False)


def test_an_add_in_of_another_version_is_found_and_replaced(excel):
    list(excel.install())
    excel.copies["xlwings add-in"][1].write_bytes(b"older")
    assert faults(excel) == ["It is of another version. Close Excel, and run: swabs-xl setup"]
    list(excel.install())
    assert not faults(excel)


@pytest.mark.parametrize("excel", ["win32"], indirect=True)
def test_doctor_names_what_setup_then_mends(excel, run, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr("swabs_xl.solver.readiness.Model", None)
        before = run("doctor")
    assert before.code == 1
    assert "BROKEN  The xlwings add-in. It is missing" in before.out
    assert "BROKEN  SCIP" in before.out
    after = run("setup")
    assert (after.code, "ok      SCIP" in after.out, "BROKEN" in after.out) == (0, True, False)


def test_a_full_disk_never_costs_the_users_own_add_in(excel, run):
    (add_in := excel.copies["xlwings add-in"][1]).parent.mkdir(parents=True)
    add_in.write_bytes(own := b"the user's own" * 100)
    for room in 500, 5000:  # too little for the backup, and then for our add-in
        with files_of_at_most(room):
            assert "Check the disk" in run("setup").err
        assert add_in.read_bytes() == own
    list(excel.install())
    list(excel.undo())
    assert add_in.read_bytes() == own
