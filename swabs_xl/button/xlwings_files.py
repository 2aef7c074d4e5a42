"""The files of xlwings that Excel needs in order to call Python."""

from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path


def add_in_file() -> Path:
    return _xlwings_folder() / "addin" / "xlwings.xlam"


def mac_script_file() -> Path:
    return _xlwings_folder() / f"xlwings-{version('xlwings')}.applescript"


def _xlwings_folder() -> Path:
    spec = find_spec("xlwings")
    assert spec is not None
    return Path(str(spec.origin)).parent
