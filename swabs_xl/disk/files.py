"""Reading whole files, and finding out whether one can be written."""

import os
import secrets
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from swabs_xl.domain.findings import InputError, refusal

MOST_FILE_BYTES = 50 * 2**20


class File(NamedTuple):
    name: str  # only ever shown, never opened
    content: bytes


def read_file(path: Path) -> File:
    return File(path.name, read_bytes(path))


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_FILE_BYTES + 1)
    except FileNotFoundError as error:
        raise refusal(path.name, f"There is no file {path}. Check the name and folder.") from error
    except OSError as error:
        message = (
            f"{path} cannot be opened ({error.strerror}). Check that it is a file you may read."
        )
        raise refusal(path.name, message) from error
    if len(data) > MOST_FILE_BYTES:
        limit = MOST_FILE_BYTES // 2**20
        raise refusal(path.name, f"The file is over {limit} MB. Copy the inputs to a new workbook.")
    return data


def require_writable(path: Path, *keep: Path | None) -> None:
    """Find out before a minute of solving, not after. `keep` are files that must not change."""
    for other in filter(None, keep):
        same_file = path.exists() and other.exists() and path.samefile(other)
        if same_file or path.resolve() == other.resolve():
            raise InputError(f"Writing {path} would replace {other}. Choose another name.")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is a folder or a device. Give a file name.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent}. Create it, or choose another.")
    try:
        trial = scratch_beside(path)
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        message = f"Nothing can be saved in {path.parent} ({error.strerror})."
        raise InputError(f"{message} Check the disk, or choose another folder.") from error


def wants_macros(output: Path) -> bool:
    if output.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError(f"{output.name} is not a workbook's name. End it in .xlsx or .xlsm.")
    return output.suffix.lower() == ".xlsm"


def require_not_a_workbook(path: Path) -> None:
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        raise InputError(
            f"{path.name} is a workbook's name, but this file is none. Choose another."
        )


def require_new(path: Path) -> None:
    if os.path.lexists(path):
        raise exists_already(path)


def exists_already(path: Path) -> InputError:
    return InputError(f"{path} exists already. Choose another name, or delete it first.")


def scratch_beside(path: Path) -> Path:
    return path.with_name(f".swabs-xl-{secrets.token_hex(6)}.tmp")


def numbered_names(path: Path) -> Iterator[Path]:
    """The name itself, then NAME (2), and so on."""
    yield path
    for number in count(2):
        yield path.with_stem(f"{path.stem} ({number})")
