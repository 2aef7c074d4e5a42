"""How the add-in must be told to start this Python on Windows, and what can forbid that."""

import ctypes
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

_CHILD_PROCESS_RULE = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
_RULE_KEYS = [
    rf"SOFTWARE\{branch}Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
    for branch in ("Policies\\", "")
]
_INTUNE_KEY = r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
_BLOCK, _NOT_SET, _WARN = "1", "5", "6"  # a warning blocks too, until it is overridden for a day


def is_from_the_store() -> bool:
    places = sys.executable, sys.prefix, sys.base_prefix
    return any("windowsapps" in place.lower() for place in places)


def conda_settings() -> dict[str, str]:
    """Unless the add-in activates a conda environment, its DLLs may not be found."""
    prefixes = map(Path, (sys.prefix, sys.base_prefix))
    if not (prefix := next((p for p in prefixes if (p / "conda-meta").is_dir()), None)):
        return {}
    roots = [prefix, prefix.parent.parent, Path(os.environ.get("CONDA_EXE", prefix)).parent.parent]
    usual = prefix.parent.parent if prefix.parent.name == "envs" else prefix
    root = next((root for root in roots if (root / "condabin").is_dir()), usual)
    name = "base" if prefix == root else prefix.name if prefix.parent == root / "envs" else prefix
    name = str(name).replace(" ", "^ ")  # the add-in puts it on a command line as it is
    return {"CONDA PATH": str(root), "CONDA ENV": name}


def spelt_for_vba(python: Path, encoding: str) -> str | None:
    """VBA reads paths in the PC's code page, which has no Kannada. Windows' short names do."""
    for spelling in str(python), _short(python):
        if spelling.encode(encoding, "replace").decode(encoding) == spelling:
            return spelling
    return None


def _short(path: Path) -> str:
    name = ctypes.create_unicode_buffer(32_768)
    if sys.platform == "win32":
        ctypes.windll.kernel32.GetShortPathNameW(str(path), name, len(name))
    return name.value or str(path)


def defender_forbids_starting_programs() -> bool:
    """The first place that names the rule decides, and policies come before the PC's own choice."""
    listed = re.search(rf"(?i){_CHILD_PROCESS_RULE}=(\d+)", _setting(_INTUNE_KEY, "ASRRules"))
    by_policy, by_choice = (_setting(key, _CHILD_PROCESS_RULE) for key in _RULE_KEYS)
    modes = by_policy, listed[1] if listed else "", by_choice
    return next((mode for mode in modes if mode not in ("", _NOT_SET)), "") in (_BLOCK, _WARN)


def _setting(path: str, name: str) -> str:
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, path) as key:
            return str(winreg.QueryValueEx(key, name)[0])
    return ""
