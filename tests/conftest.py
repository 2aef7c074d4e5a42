import json
from types import SimpleNamespace

import pytest

from swabs_xl.cli import main
from tests.support import saved, small_book


@pytest.fixture
def run(capsys):
    """Run the command line in this process."""

    def run_command(*arguments):
        arguments = [str(argument) for argument in arguments]
        code = main(arguments)
        out, err = capsys.readouterr()
        figures = json.loads(out) if "--json" in arguments else None
        return SimpleNamespace(code=code, out=out, err=err, json=figures)

    return run_command


@pytest.fixture
def day(tmp_path):
    return saved(small_book(), tmp_path)
