"""Answer one message in a process of its own, which can be ended if it grows or hangs."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import asdict
from email import message_from_bytes, policy
from pathlib import Path

import psutil

from swabs_xl.jobs.crash_log import log_crash
from swabs_xl.mail.answering import answer
from swabs_xl.mail.composing import automatic_reply
from swabs_xl.mail.config import Config
from swabs_xl.mail.headers import parse_headers
from swabs_xl.mail.limits import Limits

_SECONDS_TO_READ_AND_WRITE = 120  # for each workbook


class WorkerError(Exception):
    pass


def reply_in_isolation(message: bytes, config: Config) -> bytes:
    limits = config.limits
    secrets = {config.imap.secret_env, config.smtp.secret_env}
    environment = {name: value for name, value in os.environ.items() if name not in secrets}
    with tempfile.TemporaryDirectory(prefix="swabs-xl-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "message").write_bytes(message)
        command = [sys.executable, "-m", __name__, name, config.address, json.dumps(asdict(limits))]
        quiet = subprocess.DEVNULL
        process = psutil.Popen(command, env=environment, stdin=quiet, stdout=quiet, stderr=quiet)
        try:
            _watch(process, limits)
        finally:
            for running in reversed(_family(process)):
                with suppress(psutil.Error):
                    running.kill()
            code = process.wait()
        if (folder / "fault").exists():
            raise WorkerError((folder / "fault").read_text("utf-8"))
        if code or not (folder / "reply").exists():
            raise WorkerError(f"its process ended with code {code}")
        return (folder / "reply").read_bytes()


def _watch(process: psutil.Popen, limits: Limits) -> None:
    seconds = limits.workbooks * (limits.solve_seconds + _SECONDS_TO_READ_AND_WRITE)
    deadline = time.monotonic() + seconds
    while process.poll() is None:
        with suppress(psutil.Error):
            if sum(p.memory_info().rss for p in _family(process)) > limits.memory_mb * 2**20:
                raise WorkerError(f"it needed over {limits.memory_mb:g} MB")
        if time.monotonic() > deadline:
            raise WorkerError(f"it took over {seconds:g} seconds")
        time.sleep(0.05)


def _family(process: psutil.Process) -> list[psutil.Process]:
    """On Windows, a virtual environment's python.exe only starts the real one."""
    with suppress(psutil.Error):
        return [process, *process.children(recursive=True)]
    return []


def _work(folder: Path, address: str, limits: Limits) -> None:
    data = (folder / "message").read_bytes()
    try:
        sections = answer(message_from_bytes(data, policy=policy.default), limits)
        (folder / "reply").write_bytes(automatic_reply(parse_headers(data), sections, address))
    except Exception as error:
        (folder / "fault").write_text(log_crash(error), "utf-8")


if __name__ == "__main__":
    _work(Path(sys.argv[1]), sys.argv[2], Limits(**json.loads(sys.argv[3])))
