"""What Excel needs on a PC in order to start this Python: the add-in, a setting, and on macOS a
script. All are files in the user's own folders, so Excel need not run and no rights are needed."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from swabs_xl.button import this_python, xlwings_config
from swabs_xl.button.xlwings_config import XlwingsConfig
from swabs_xl.disk.saving import overwrite
from swabs_xl.disk.web_mark import unblock
from swabs_xl.domain.findings import InputError
from swabs_xl.jobs import Link

RUN_SETUP = "Close Excel, and run: swabs-xl setup"
_OWN_PYTHON = "SWABS_XL_PYTHON"  # our macro reads it
_CONDA_KEYS = {"CONDA PATH", "CONDA ENV"}
_FROM_THE_STORE = (
    "It is from the Microsoft Store, which hides its files from Excel. Use swabs-xl's zip for "
    "Windows instead, or install Python from python.org."
)
_UNREADABLE_PATH = "Excel cannot read its path. Move it to a folder named in English."
_FORBIDDEN = (
    "Defender forbids it. Ask your IT office to let Excel start cmd.exe; allowing only Python "
    "does not help. Until then, use email or swabs-xl solve."
)


@dataclass(frozen=True)
class ExcelSetup:
    copies: dict[str, tuple[Path, Path]]  # by name: the file in xlwings, and where Excel looks
    config: XlwingsConfig
    interpreter_key: str

    @property
    def _is_windows(self) -> bool:
        return self.interpreter_key == "INTERPRETER_WIN"

    @property
    def _undo_file(self) -> Path:
        """What each setting was before we first changed it. Replaced files lie beside it."""
        return self.config.path.with_name("swabs-xl-undo") / "settings.json"

    @property
    def _python(self) -> str | None:
        return this_python.spelt_for_vba(Path(sys.executable), self.config.encoding)

    @property
    def _why_unusable(self) -> str | None:
        if self._is_windows and this_python.is_from_the_store():
            return _FROM_THE_STORE
        return None if self._python else _UNREADABLE_PATH

    def _before(self) -> dict[str, str | None]:
        with suppress(OSError, ValueError):
            return dict(json.loads(self._undo_file.read_bytes()))
        return {}

    def settings(self) -> dict[str, str | None]:
        """None is for one that must not be set."""
        python = self._python or sys.executable
        if self._serves_other_workbooks(python):
            return {_OWN_PYTHON: python}
        conda = this_python.conda_settings() if self._is_windows else {}
        leftovers = dict.fromkeys(_CONDA_KEYS & {*self.config.values(), *self._before()})
        return {self.interpreter_key: python, **leftovers, **conda}

    def _serves_other_workbooks(self, python: str) -> bool:
        """Does the add-in already start a Python that no swabs-xl has set?"""
        found = self.config.values()
        other = found.get(self.interpreter_key) or found.get("INTERPRETER")
        if other is None:
            return bool(found.get("CONDA ENV")) and not this_python.conda_settings()
        is_ours = self.interpreter_key in self._before()
        exists = other in ("python", "pythonw") or Path(os.path.expandvars(other)).is_file()
        return exists and not is_ours and other.casefold() != python.casefold()

    def install(self) -> Iterator[str]:
        """Gives a line about each thing that it changes."""
        if reason := self._why_unusable:
            raise InputError(f"This Python cannot serve the buttons. {reason}")
        wanted, found, before = self.settings(), self.config.values(), self._before()
        self._undo_file.parent.mkdir(parents=True, exist_ok=True)
        for name, (source, target) in self.copies.items():
            if not _same(source, target):
                if not (backup := self._undo_file.with_name(target.name)).exists():
                    overwrite(backup, target.read_bytes() if target.exists() else b"")
                _replace(target, source.read_bytes())
                yield f"Installed the {name}: {target}"
            unblock(target)
        values = {**before, **wanted}  # what we set earlier and no longer need goes back
        if changes := {key: value for key, value in values.items() if found.get(key) != value}:
            first_values = {key: found.get(key) for key in changes} | before
            overwrite(self._undo_file, json.dumps(first_values).encode())
            self.config.update(changes)
        for key, value in changes.items():
            was = f" (it was {found[key]})" if key in found else ""
            yield f"Set {key} to {value}{was}" if value else f"Removed {key}{was}"
        if _OWN_PYTHON in changes and _OWN_PYTHON in wanted:
            yield "Your other xlwings workbooks keep their own Python."

    def undo(self) -> Iterator[str]:
        for name, (source, target) in self.copies.items():
            if (backup := self._undo_file.with_name(target.name)).exists():
                if _same(source, target):  # else the user has replaced it since
                    _replace(target, backup.read_bytes())
                    yield f"{'Put back' if target.exists() else 'Removed'} the {name}: {target}"
                backup.unlink()
        if before := self._before():
            self.config.update(before)
            self._undo_file.unlink()
            yield f"Put back the xlwings settings {', '.join(before)}"
        with suppress(OSError):
            self._undo_file.parent.rmdir()

    def links(self) -> Iterator[Link]:
        if self._is_windows:
            yield Link("This Python", self._why_unusable)
            is_forbidden = this_python.defender_forbids_starting_programs()
            yield Link("Office may start programs", _FORBIDDEN if is_forbidden else None)
        for name, (source, target) in self.copies.items():
            state = "is of another version" if target.exists() else "is missing"
            yield Link(f"The {name}", None if _same(source, target) else f"It {state}. {RUN_SETUP}")
        found = self.config.values()
        for key, value in self.settings().items():
            fault = None
            if value is None and key not in found:
                continue
            if value is None:
                fault = f"It is left from another Python, and must go. {RUN_SETUP}"
            elif found.get(key, "").casefold() != value.casefold():
                fault = f"It is {found.get(key) or 'not set'}, and must be {value}. {RUN_SETUP}"
            elif not self._is_windows and " " in value:
                fault = (
                    "Excel cannot start a Python with a space in its path. Install it elsewhere."
                )
            yield Link(f"The xlwings setting {key}", fault)


def excel_setup(platform: str = sys.platform) -> ExcelSetup | None:
    """None where there is no Excel."""
    add_in, home = xlwings_config.add_in_file(), Path.home()
    if platform == "win32":
        startup = Path(
            os.environ.get("APPDATA", home / "AppData/Roaming"), "Microsoft/Excel/XLSTART"
        )
        return ExcelSetup(
            {"xlwings add-in": (add_in, startup / add_in.name)},
            # VBA reads the PC's code page.
            XlwingsConfig(home / ".xlwings/xlwings.conf", "mbcs" if os.name == "nt" else "cp1252"),
            "INTERPRETER_WIN",
        )
    if platform == "darwin":
        office = home / "Library/Group Containers/UBF8T346G9.Office"
        startup = office / "User Content.localized/Startup.localized/Excel"
        script = xlwings_config.mac_script_file()
        scripts = home / "Library/Application Scripts/com.microsoft.Excel"
        return ExcelSetup(
            {
                "xlwings add-in": (add_in, startup / add_in.name),
                "macOS script": (script, scripts / script.name),
            },
            XlwingsConfig(
                home / "Library/Containers/com.microsoft.Excel/Data/xlwings.conf", "utf-8"
            ),
            "INTERPRETER_MAC",
        )
    return None


def _replace(target: Path, content: bytes) -> None:
    """Empty content removes the file."""
    try:
        if content:
            target.parent.mkdir(parents=True, exist_ok=True)
            overwrite(target, content)
        else:
            target.unlink(missing_ok=True)
    except PermissionError as error:
        raise InputError(f"{target} is in use. Close Excel, and try again.") from error


def _same(source: Path, target: Path) -> bool:
    return target.is_file() and target.read_bytes() == source.read_bytes()
