"""A process that we start must not outlive us, however we end."""

import os
import threading
import time
from contextlib import suppress

import psutil


def end_with(parent: int) -> None:
    """For the child to call."""
    threading.Thread(target=_exit_after, args=[parent], daemon=True).start()


def _exit_after(parent: int) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(1)
