"""The user's xlwings.conf. Lines that are not changed are kept byte for byte."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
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
