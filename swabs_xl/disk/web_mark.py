"""Windows' Mark of the Web, under which Excel runs no macro."""

from contextlib import suppress
from pathlib import Path

from swabs_xl.domain.findings import Finding


def unblock(path: Path) -> None:
    with suppress(OSError):
        _mark_of(path).unlink()


def pass_mark_on(source: Path, copy: Path) -> list[Finding]:
    """A copy keeps a stranger's macros, so it must stay as blocked as the original."""
    try:
        mark = _mark_of(source).read_bytes()
    except OSError:
        return []
    try:
        _mark_of(copy).write_bytes(mark)
    except OSError:  # a FAT drive holds no mark
        message = (
            f"{source.name} came from the internet, but {copy.name} cannot be marked so in its "
            "folder. Enable its macros only if you trust the sender."
        )
        return [Finding("warning", message)] if copy.suffix.lower() == ".xlsm" else []
    return []


def _mark_of(path: Path) -> Path:
    # Absolute, or Windows takes a name of one letter for a drive.
    return Path(f"{path.absolute()}:Zone.Identifier")
