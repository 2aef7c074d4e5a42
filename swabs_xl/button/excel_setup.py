"""What Excel needs on a PC in order to start this Python: the add-in, a setting, and on macOS a
script. All are files in the user's own folders, so Excel need not run and no rights are needed."""

import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from swabs_xl import jobs
from swabs_xl.domain.findings import InputError
from swabs_xl.jobs import Link
from swabs_xl.jobs.files import write_atomically

RUN_SETUP = "Close Excel, and run: swabs-xl setup"


@dataclass(frozen=True)
class ExcelSetup:
    copies: dict[str, tuple[Path, Path]]  # by name: the file in xlwings, and where Excel looks
    config: Path
    settings: dict[str, str]
    encoding: str

    def install(self) -> Iterator[str]:
        """Gives a line about each thing that it changes."""
        for name, (source, target) in self.copies.items():
            if not _same(source, target):
                target.parent.mkdir(parents=True, exist_ok=True)
                try:
                    target.write_bytes(source.read_bytes())
                except PermissionError as error:
                    raise InputError(f"{target} is in use. {RUN_SETUP}") from error
                yield f"Installed the {name}: {target}"
        lines, found = self._lines(), self._values()
        for key, value in self.settings.items():
            if found.get(key) != value:
                lines = [line for line in lines if self._pair(line)[0] != key]
                lines.append(self._encoded(f'"{key}","{value}"'))
                yield f"Set {key} to {value}" + (f" (it was {found[key]})" if key in found else "")
        if lines != self._lines():
            self.config.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self.config, b"".join(line + os.linesep.encode() for line in lines))

    def links(self) -> Iterator[Link]:
        for name, (source, target) in self.copies.items():
            state = "is of another version" if target.exists() else "is missing"
            yield Link(f"The {name}", None if _same(source, target) else f"It {state}. {RUN_SETUP}")
        found = self._values()
        for key, value in self.settings.items():
            fault = None
            if found.get(key, "").casefold() != value.casefold():
                fault = f"It is {found.get(key) or 'not set'}, and must be {value}. {RUN_SETUP}"
            elif key == "INTERPRETER_MAC" and " " in value:
                fault = (
                    "Excel cannot start a Python with a space in its path. Install it elsewhere."
                )
            yield Link(f"The xlwings setting {key}", fault)

    def _lines(self) -> list[bytes]:
        """As bytes, so that the user's other settings are kept exactly."""
        content = self.config.read_bytes() if self.config.exists() else b""
        return [line for line in content.splitlines() if line.strip()]

    def _values(self) -> dict[str, str]:
        return dict(map(self._pair, reversed(self._lines())))  # the add-in takes the first

    def _pair(self, line: bytes) -> tuple[str, str]:
        pair = re.match(r'\s*"?([^",]*)"?\s*,\s*"?([^"]*)', line.decode(self.encoding, "replace"))
        return (pair[1].upper(), pair[2]) if pair else ("", "")

    def _encoded(self, line: str) -> bytes:
        try:
            return line.encode(self.encoding)
        except UnicodeEncodeError as error:
            message = (
                "Excel cannot read this Python's path. Install it in a folder named in English."
            )
            raise InputError(message) from error


def excel_setup(platform: str = sys.platform) -> ExcelSetup | None:
    """None where there is no Excel."""
    add_in, home = jobs.add_in_file(), Path.home()
    # Adding the workbook's folder to Python's path fails for OneDrive and SharePoint.
    settings = {"ADD_WORKBOOK_TO_PYTHONPATH": "false"}
    if platform == "win32":
        startup = Path(
            os.environ.get("APPDATA", home / "AppData/Roaming"), "Microsoft/Excel/XLSTART"
        )
        return ExcelSetup(
            {"xlwings add-in": (add_in, startup / add_in.name)},
            home / ".xlwings" / "xlwings.conf",
            {"INTERPRETER_WIN": sys.executable, **settings},
            "mbcs" if os.name == "nt" else "cp1252",  # VBA reads the PC's code page
        )
    if platform == "darwin":
        office = home / "Library/Group Containers/UBF8T346G9.Office"
        startup = office / "User Content.localized/Startup.localized/Excel"
        script = jobs.mac_script_file()
        scripts = home / "Library/Application Scripts/com.microsoft.Excel"
        return ExcelSetup(
            {
                "xlwings add-in": (add_in, startup / add_in.name),
                "macOS script": (script, scripts / script.name),
            },
            home / "Library/Containers/com.microsoft.Excel/Data/xlwings.conf",
            {"INTERPRETER_MAC": sys.executable, **settings},
            "utf-8",
        )
    return None


def _same(source: Path, target: Path) -> bool:
    return target.is_file() and target.read_bytes() == source.read_bytes()
