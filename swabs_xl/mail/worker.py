"""Answer one message in a process of its own, which can be ended if it grows or hangs.

Letter and reply go through pipes, so that a kill leaves neither on the disk.
"""

import json
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from email import message_from_bytes, policy

import msgspec
import psutil

from swabs_xl.disk.crash_log import explain
from swabs_xl.mail.answering import answer
from swabs_xl.mail.composing import answers_a_reminder, automatic_reply
from swabs_xl.mail.config import Config
from swabs_xl.mail.headers import parse_headers
from swabs_xl.mail.limits import Limits

_SECONDS_TO_READ_AND_WRITE = 120  # for each workbook
_FAULT = 3  # the exit code with which the output is the fault's description


class WorkerError(Exception):
    pass


def reply_in_isolation(message: bytes, config: Config) -> bytes:
    """Empty if the message needs none."""
    secrets = {config.imap.secret_env, config.smtp.secret_env}
    environment = {name: value for name, value in os.environ.items() if name not in secrets}
    arguments = [str(os.getpid()), config.address, json.dumps(msgspec.to_builtins(config.limits))]
    process = psutil.Popen(
        [sys.executable, "-m", __name__, *arguments],
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    with ThreadPoolExecutor(1) as pipes:
        exchange = pipes.submit(process.communicate, message)
        try:
            _watch(process, config.limits)
        finally:
            for running in reversed(_family(process)):
                with suppress(psutil.Error):
                    running.kill()
        output: bytes = exchange.result()[0]
    if (code := process.poll()) == _FAULT:
        raise WorkerError(output.decode(errors="replace"))
    if code:
        raise WorkerError(f"its process ended with code {code}")
    return output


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


def _work(parent: int, address: str, limits: Limits) -> int:
    end_with(parent)  # without it, nobody watches our time and memory
    data = sys.stdin.buffer.read()
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # what a library prints must not get into the reply
        try:
            original = parse_headers(data)
            sections = answer(message_from_bytes(data, policy=policy.default), limits)
            if not (sections[0].is_reminder and answers_a_reminder(original)):
                output.write(automatic_reply(original, sections, address))
        except Exception as error:
            output.write(explain(error).encode())
            return _FAULT
    return 0


def end_with(parent: int) -> None:
    """For the child to call."""
    threading.Thread(target=_exit_after, args=[parent], daemon=True).start()


def _exit_after(parent: int) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(1)


if __name__ == "__main__":
    sys.exit(_work(int(sys.argv[1]), sys.argv[2], Limits(**json.loads(sys.argv[3]))))
