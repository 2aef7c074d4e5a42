import sys

import pytest

from swabs_xl.button import excel_setup


@pytest.fixture(params=["win32", "darwin"])
def excel(request, tmp_path, monkeypatch):
    for variable in "HOME", "USERPROFILE", "APPDATA":
        monkeypatch.setenv(variable, str(tmp_path))
    setup = excel_setup.excel_setup(request.param)
    monkeypatch.setattr(excel_setup, "excel_setup", lambda: setup)
    return setup


def faults(excel):
    return [link.fault for link in excel.links() if link.fault]


def test_setup_can_run_twice_and_keeps_other_settings(excel):
    key = next(iter(excel.settings))
    excel.config.parent.mkdir(parents=True)
    excel.config.write_bytes(b'"PYTHONPATH","C:\\caf\xe9"\r\n"%b","old"\r\n' % key.lower().encode())
    assert len(faults(excel)) == len(excel.copies) + 2
    assert f"Set {key} to {sys.executable} (it was old)" in list(excel.install())
    assert (faults(excel), list(excel.install())) == ([], [])
    assert excel.config.read_bytes().splitlines() == [
        b'"PYTHONPATH","C:\\caf\xe9"',
        f'"{key}","{sys.executable}"'.encode(),
        b'"ADD_WORKBOOK_TO_PYTHONPATH","false"',
    ]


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
