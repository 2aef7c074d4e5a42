"""No command loses a file of the user's."""

import os
import stat

import pytest

from swabs_xl.disk import saving
from tests.support import rows_of

QUICK = "--method", "local"


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_our_own_unchanged_output_is_replaced_and_keeps_its_permissions(run, day):
    solved, plan = day.with_name("day-solved.xlsx"), day.with_name("plan.csv")
    run("solve", day, *QUICK, "--plan-csv", plan)
    solved.chmod(0o640)
    again = run("solve", day, "--method", "greedy", "--plan-csv", plan, "--json")
    assert (again.json["problems"], mode_of(solved)) == ([], 0o640)
    assert names_in(day.parent) == ["day-solved.xlsx", "day.xlsx", "plan.csv"]


@pytest.mark.parametrize("command", ["solve", "compare", "take", "locate"])
def test_any_other_file_is_set_aside_under_a_name_that_is_printed(run, day, command):
    output = day.with_name("budget.xlsx")
    for content in b"never ours", b"ours, but changed":
        output.write_bytes(content)
        said = run(command, day, "-o", output).err
        (kept,) = (path for path in day.parent.iterdir() if path.read_bytes() == content)
        assert f"kept as {kept.name}" in said
        assert rows_of(output, "Districts")[1][1] == "Mysuru"
    assert len(names_in(day.parent)) == 4


def test_a_copy_is_as_private_as_its_source(run, day):
    day.chmod(0o600)
    run("solve", day, *QUICK)
    run("next-day", day.with_name("day-solved.xlsx"), "-o", day.with_name("next.xlsx"))
    assert list(map(mode_of, day.parent.iterdir())) == [0o600] * 3


def test_a_link_is_written_through(tmp_path):
    saving.save_output(tmp_path / "real.csv", b"first")
    (tmp_path / "link.csv").symlink_to("real.csv")
    assert saving.save_output(tmp_path / "link.csv", b"second") == (tmp_path / "link.csv", None)
    assert (tmp_path / "real.csv").read_bytes() == b"second"


@pytest.mark.parametrize("has_links", [True, False])
def test_a_new_file_is_never_seen_empty(tmp_path, monkeypatch, has_links):
    path, link, rename = tmp_path / "new.xlsx", os.link, os.rename

    def watched(move):
        def checked(*names):
            assert not path.exists()
            if move is link and not has_links:
                raise PermissionError
            move(*names)

        return checked

    monkeypatch.setattr(os, "link", watched(link))
    monkeypatch.setattr(os, "rename", watched(rename))
    saving.write_new(path, b"whole")
    assert (names_in(tmp_path), path.read_bytes()) == (["new.xlsx"], b"whole")
