"""Writing whole files. None is ever left half written, and none of the user's is lost."""

import datetime
import hashlib
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_state_path

from swabs_xl.disk.files import exists_already, numbered_names, scratch_beside

_READ_AND_WRITE, _FOR_THE_OWNER = 0o666, 0o600


class Saved(NamedTuple):
    path: Path  # a numbered name, if the one asked for is open in another program
    set_aside: Path | None = None  # where the file that had the name is now


def save_output(path: Path, data: bytes, source: Path | None = None) -> Saved:
    """Only our own unchanged output is replaced. Any other file is first set aside."""
    target = path.resolve() if path.is_symlink() else path
    with _written_beside(target, data, source) as scratch:
        saved = None
        if not _is_open_elsewhere(target):
            with suppress(PermissionError):  # on Windows, another program holds it
                set_aside = _set_aside(target) if _is_users(target, data) else None
                scratch.replace(target)
                saved = Saved(path, set_aside)
        saved = saved or Saved(_move_to_free_name(scratch, target))
    with suppress(OSError):  # without its receipt, the file is merely set aside next time
        receipt = _receipt_for(saved.path)
        receipt.parent.mkdir(parents=True, exist_ok=True)
        receipt.write_text(hashlib.sha256(data).hexdigest())
    return saved


def is_own_output(path: Path) -> bool:
    """Is the file still as we last wrote it there?"""
    with suppress(OSError), path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
        return _receipt_for(path).read_bytes() == digest.encode()
    return False


def write_new(path: Path, data: bytes, source: Path | None = None) -> None:
    """Replaces no file, not even one that another run wrote a moment ago."""
    with _written_beside(path, data, source) as scratch:
        if not _move_if_free(scratch, path):
            raise exists_already(path)


def overwrite(path: Path, data: bytes) -> None:
    """For a file that is of no use under another name."""
    with _written_beside(path, data, None) as scratch:
        scratch.replace(path)


def _receipt_for(path: Path) -> Path:
    """It is kept apart, since a CSV or a text file has no room for a mark of ours."""
    name = hashlib.sha256(os.fsencode(path.resolve())).hexdigest()
    return user_state_path("swabs-xl", appauthor=False) / "written" / name


def _is_users(path: Path, data: bytes) -> bool:
    if not path.exists() or is_own_output(path):
        return False
    return path.stat().st_size != len(data) or path.read_bytes() != data


def _set_aside(path: Path) -> Path:
    return _move_to_free_name(path, path.with_stem(f"{path.stem} (kept {datetime.date.today()})"))


@contextmanager
def _written_beside(path: Path, data: bytes, source: Path | None) -> Iterator[Path]:
    """With the permissions of the file that it replaces, or else no more than its source's."""
    scratch, mode = scratch_beside(path), _READ_AND_WRITE
    try:
        if source:
            mode &= source.stat().st_mode | _FOR_THE_OWNER
        if is_replacement := path.exists():
            mode = _FOR_THE_OWNER
        with open(scratch, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if is_replacement and sys.platform != "win32":
            with suppress(OSError):  # only a member may give a file to a group
                os.chown(scratch, -1, path.stat().st_gid)
            with suppress(OSError):  # a FAT drive has no permissions
                shutil.copymode(path, scratch)
        yield scratch
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error  # the name that is known
    finally:
        scratch.unlink(missing_ok=True)


def _move_to_free_name(file: Path, wanted: Path) -> Path:
    return next(name for name in numbered_names(wanted) if _move_if_free(file, name))


def _move_if_free(file: Path, path: Path) -> bool:
    try:
        if sys.platform != "win32":  # only there does a rename refuse a name that is taken
            os.link(file, path)
            file.unlink()
            return True
    except OSError:  # the name is taken, or the drive has no links
        if os.path.lexists(path):
            return False
    try:
        file.rename(path)
    except FileExistsError:
        return False
    return True


def _is_open_elsewhere(path: Path) -> bool:
    locks = (f"~${path.name}", f".~lock.{path.name}#")  # Excel's and LibreOffice's
    return path.exists() and any(path.with_name(lock).exists() for lock in locks)
