"""The mailbox's TOML file. It says where secrets come from, and holds none."""

import os
import re
import subprocess
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

import msgspec

from swabs_xl.disk.files import read_bytes
from swabs_xl.domain.findings import Finding, InputError, refusal
from swabs_xl.mail.headers import is_address
from swabs_xl.mail.limits import Amount, Count, Limits

FORMAT_VERSION = 1
_PORTS = {"imap": {"tls": 993, "starttls": 143}, "smtp": {"tls": 465, "starttls": 587}}
_COMMAND_SECONDS = 60
_SAY_HOW_TO_CHECK_SENDERS = (
    "Anyone can forge a sender, so say how senders are checked. Above [imap], add the line "
    'authserv_id = "NAME", with the name that starts the header Authentication-Results in mail '
    "that this mailbox receives; or microsoft_365 = true, if that is your server. To answer "
    "unchecked, add require_authentication = false. Letters wait in the folder until then."
)


class SecretError(Exception):
    pass


class Server(msgspec.Struct, forbid_unknown_fields=True, dict=True):
    host: Annotated[str, msgspec.Meta(min_length=1)]
    port: Annotated[int, msgspec.Meta(ge=0, le=65_535)] = 0  # the usual one
    security: Literal["tls", "starttls"] = "tls"
    user: str = ""
    login: Literal["password", "xoauth2"] = "password"
    secret_env: str = ""
    secret_command: tuple[str, ...] = ()
    ca_file: str = ""

    def complete(self, protocol: str, address: str, folder: Path) -> Iterator[str]:
        """Fills in what was left out, and gives the faults. The folder is the configuration's."""
        self._folder = folder
        self.port, self.user = self.port or _PORTS[protocol][self.security], self.user or address
        if bool(self.secret_env) == bool(self.secret_command):
            yield f"Under [{protocol}], set either secret_env or secret_command."
        if self.ca_file:
            self.ca_file = str(folder / self.ca_file)
            if not Path(self.ca_file).is_file():
                yield f"Under [{protocol}], set ca_file to a file that exists."

    def secret(self) -> str:
        """Fetched for each connection, since tokens expire."""
        if self.secret_env:
            if not os.environ.get(self.secret_env):
                raise SecretError(f"The environment variable {self.secret_env} is not set")
            return os.environ[self.secret_env]
        program, *arguments = self.secret_command
        beside = self._folder / program  # Windows would not look for it there
        try:
            done = subprocess.run(
                [beside if beside.is_file() else program, *arguments],
                cwd=self._folder,
                capture_output=True,
                timeout=_COMMAND_SECONDS,
            )
        except (OSError, subprocess.TimeoutExpired):
            raise SecretError(f"The secret_command for {self.host} did not run") from None
        if done.returncode or not done.stdout.strip():  # its output is not shown: it may be secret
            raise SecretError(f"The secret_command for {self.host} failed")
        return done.stdout.decode(errors="replace").strip("\r\n").splitlines()[0]


class Config(msgspec.Struct, forbid_unknown_fields=True):
    address: str
    allow: list[str]
    imap: Server
    smtp: Server
    format: Count = FORMAT_VERSION
    require_authentication: bool = True
    authserv_id: str = ""
    microsoft_365: bool = False
    folder: str = "INBOX"
    poll_seconds: Amount = 60.0
    ledger: str = ""
    limits: Limits = Limits()


def read_config(path: Path) -> Config:
    try:
        document = tomllib.loads(read_bytes(path).decode("utf-8-sig"))
        if isinstance(version := document.get("format"), int) and version > FORMAT_VERSION:
            raise refusal(path.name, "This file is for a newer swabs-xl. Install the latest.")
        config = msgspec.convert(document, Config)
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise refusal(path.name, f"This is not TOML in UTF-8: {error}. Correct it.") from error
    except msgspec.ValidationError as error:
        fault = re.sub(r" '.*'", "", str(error))  # the value may be a misplaced password
        raise refusal(path.name, f"{fault}. Correct it as docs/email.md shows.") from None
    folder = path.parent.absolute()
    faults = [
        *config.imap.complete("imap", config.address, folder),
        *config.smtp.complete("smtp", config.address, folder),
    ]
    if not is_address(config.address):
        faults.append('Set address to the mailbox\'s own, such as "plans@example.org".')
    senders = [re.sub(r"^@(\*\.)?", "x@", allowed) for allowed in config.allow]
    if not (senders and all(map(is_address, senders))):
        faults.append('Set allow to a list of senders, such as ["a@example.org", "@example.org"].')
    if config.authserv_id or config.microsoft_365:
        config.require_authentication = True
    elif "require_authentication" not in document:
        faults.append(_SAY_HOW_TO_CHECK_SENDERS)
    if faults:
        raise InputError(Finding("error", fault, path.name) for fault in faults)
    config.ledger = str(path.parent / (config.ledger or f"{path.stem}.sqlite"))
    return config
