"""xlwings' files, and the user's xlwings.conf, whose lines are kept byte for byte."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from swabs_xl.disk.saving import overwrite


@dataclass(frozen=True)
class XlwingsConfig:
    path: Path
    encoding: str

    def values(self) -> dict[str, str]:
        return dict(map(self._pair, reversed(self._lines())))  # the add-in takes the first

    def update(self, values: Mapping[str, str | None]) -> None:
        """None removes a setting."""
        lines = [line for line in self._lines() if self._pair(line)[0] not in values]
        lines += [f'"{k}","{v}"'.encode(self.encoding) for k, v in values.items() if v is not None]
        if lines:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            overwrite(self.path, b"".join(line + os.linesep.encode() for line in lines))
        else:
            self.path.unlink(missing_ok=True)

    def _lines(self) -> list[bytes]:
        content = self.path.read_bytes() if self.path.exists() else b""
        return [line for line in content.splitlines() if line.strip()]

    def _pair(self, line: bytes) -> tuple[str, str]:
        pair = re.match(r'\s*"?([^",]*)"?\s*,\s*"?([^"]*)', line.decode(self.encoding, "replace"))
        return (pair[1].upper(), pair[2]) if pair else ("", "")


def add_in_file() -> Path:
    return _xlwings_folder() / "addin" / "xlwings.xlam"


def mac_script_file() -> Path:
    return _xlwings_folder() / f"xlwings-{version('xlwings')}.applescript"


def _xlwings_folder() -> Path:
    spec = find_spec("xlwings")
    assert spec is not None
    return Path(str(spec.origin)).parent
