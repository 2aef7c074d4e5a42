"""Keep a bug's traceback out of the user's way, but at hand."""

import platform
import tempfile
import traceback
from importlib.metadata import version


def log_crash(error: BaseException) -> str:
    """Write a log, and return what to tell the user."""
    sentence = "This is a fault in swabs-xl, not in your data."
    try:
        with tempfile.NamedTemporaryFile(
            "w", encoding="utf-8", prefix="swabs-xl-", suffix=".log", delete=False
        ) as log:
            print(f"swabs-xl {version('swabs-xl')}, Python {platform.python_version()}", file=log)
            print(platform.platform(), file=log)
            traceback.print_exception(error, file=log)
    except OSError:
        return f"{sentence} Please report it: {error!r}"
    return f"{sentence} Please send this log to whoever installed it: {log.name}"
