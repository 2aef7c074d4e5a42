import inspect
import re
from itertools import takewhile

import pytest

import swabs_xl
from swabs_xl.cli import main
from tests.rebuild import REFERENCE, reference_page
from tests.support import ROOT


def test_the_reference_page_is_up_to_date():
    assert REFERENCE.read_text("utf-8") == reference_page(), "Run: python -m tests.rebuild"


def test_every_link_leads_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def table_under(heading, page="commands.md"):
    """The cells of each row, of the tables from that heading to the next."""
    text = (ROOT / "docs" / page).read_text("utf-8").partition(f"## {heading}\n")[2]
    lines = text.partition("\n## ")[0].replace(r"\|", "/").splitlines()
    return [line.strip("| ").split(" | ") for line in lines if line.startswith("| `")]


def in_code(text):
    return re.findall(r"`([^`]+)`", text)


def test_each_command_takes_the_flags_that_the_docs_show(capsys):
    usages = [usage for row in table_under("Commands") for usage in in_code(row[0])]
    assert len(usages) > 10
    for usage in usages:
        with pytest.raises(SystemExit):
            main([usage.split()[0], "--help"])
        known = re.findall(r"-[\w-]+", capsys.readouterr().out)
        assert set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", usage)) <= set(known), usage


def test_the_json_has_the_keys_that_the_docs_show(run, day):
    rows = takewhile(lambda row: row[0] != "`optimal`", table_under("JSON"))
    shown = {key for row in rows for key in in_code(row[0])}
    assert set(run("compare", day, "--time-limit", 0, "--json").json) == shown
    assert set(run("solve", day, "--json").json) == shown - {"scenarios"}


def test_the_python_example_runs_and_each_name_beside_it_is_there(day, monkeypatch):
    monkeypatch.chdir(day.rename(day.with_name("today.xlsx")).parent)
    text, names = (ROOT / "docs/commands.md").read_text("utf-8"), {}
    exec(re.search(r"```python\n(.*?)```", text, re.S)[1], names)
    problem, result = names["problem"], names["result"]
    inputs = problem, problem.districts[0], problem.labs[0], problem.parameters, problem.settings
    owners = {
        "check": [result.verdict],
        "Problem": inputs,
        "Plan": [result.plan],
        "Result": [result],
    }
    for head, meaning in table_under("Python"):
        for name, _, arguments in (code.partition("(") for code in in_code(head)):
            function, wanted = getattr(swabs_xl, name), re.findall(r"\w+", arguments)
            assert not wanted or list(inspect.signature(function).parameters) == wanted
            fields = set(re.findall(r"`([a-z_]+)(?:\(\))?`", meaning)) - {"message", "solve"}
            for field in fields if name in owners else ():
                assert any(hasattr(owner, field) for owner in owners[name]), field
    assert "Use" in result.tables()["Lab load"]
    assert "Total (₹)" in result.tables()["Costs"]
