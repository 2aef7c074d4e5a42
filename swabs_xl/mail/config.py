"""The mailbox's TOML file. It says where secrets come from, and holds none."""

import math
import os
import re
import subprocess
import tomllib
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from swabs_xl.disk.files import read_bytes
from swabs_xl.domain.findings import Finding, InputError, refusal
from swabs_xl.domain.words.names import did_you_mean
from swabs_xl.mail.headers import is_address
from swabs_xl.mail.limits import Limits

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


@dataclass(frozen=True)
class Server:
    host: str
    port: int
    security: str
    user: str
    login: str
    secret_env: str
    secret_command: list[str]
    ca_file: Path | None
    folder: Path  # of the configuration, where the command runs

    def secret(self) -> str:
        """Fetched for each connection, since tokens expire."""
        if self.secret_env:
            if not os.environ.get(self.secret_env):
                raise SecretError(f"The environment variable {self.secret_env} is not set")
            return os.environ[self.secret_env]
        program, *arguments = self.secret_command
        beside = self.folder / program  # Windows would not look for it there
        try:
            done = subprocess.run(
                [beside if beside.is_file() else program, *arguments],
                cwd=self.folder,
                capture_output=True,
                timeout=_COMMAND_SECONDS,
            )
        except (OSError, subprocess.TimeoutExpired):
            raise SecretError(f"The secret_command for {self.host} did not run") from None
        if done.returncode or not done.stdout.strip():  # its output is not shown: it may be secret
            raise SecretError(f"The secret_command for {self.host} failed")
        return done.stdout.decode(errors="replace").strip("\r\n").splitlines()[0]


@dataclass(frozen=True)
class Config:
    address: str
    allow: list[str]
    require_authentication: bool
    authserv_id: str
    microsoft_365: bool
    folder: str
    poll_seconds: float
    ledger: Path
    imap: Server
    smtp: Server
    limits: Limits


def read_config(path: Path) -> Config:
    try:
        document = tomllib.loads(read_bytes(path).decode("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise refusal(path.name, f"This is not TOML in UTF-8: {error}. Correct it.") from error
    faults: list[str] = []
    top = _Table(document, "", faults)
    if top.take("format", FORMAT_VERSION) > FORMAT_VERSION:
        raise refusal(path.name, "This file is for a newer swabs-xl. Install the latest.")
    address, allow = top.take("address", ""), top.take("allow", [""])
    if not is_address(address):
        faults.append('Set address to the mailbox\'s own, such as "plans@example.org".')
    if not allow or not all(is_address(re.sub(r"^@(\*\.)?", "x@", a)) for a in allow):
        faults.append('Set allow to a list of senders, such as ["a@example.org", "@example.org"].')
    authserv_id, limits = top.take("authserv_id", ""), top.table("limits")
    microsoft_365 = top.take("microsoft_365", False)
    is_required = top.take("require_authentication", True)
    if not (authserv_id or microsoft_365 or "require_authentication" in document):
        faults.append(_SAY_HOW_TO_CHECK_SENDERS)
    config = Config(
        address=address,
        allow=allow,
        require_authentication=is_required or microsoft_365 or bool(authserv_id),
        authserv_id=authserv_id,
        microsoft_365=microsoft_365,
        folder=top.take("folder", "INBOX"),
        poll_seconds=top.take("poll_seconds", 60.0),
        ledger=path.parent / top.take("ledger", f"{path.stem}.sqlite"),
        imap=_server(top.table("imap"), "imap", address, path.parent),
        smtp=_server(top.table("smtp"), "smtp", address, path.parent),
        limits=Limits(**{f.name: limits.take(f.name, f.default) for f in fields(Limits)}),
    )
    top.refuse_the_rest()
    if faults:
        raise InputError(Finding("error", fault, path.name) for fault in faults)
    return config


def _server(table: "_Table", protocol: str, address: str, folder: Path) -> Server:
    security, ca_file = table.choose("security", "tls", "starttls"), table.take("ca_file", "")
    server = Server(
        host=table.take("host", ""),
        port=table.take("port", _PORTS[protocol][security]),
        security=security,
        user=table.take("user", address),
        login=table.choose("login", "password", "xoauth2"),
        secret_env=table.take("secret_env", ""),
        secret_command=table.take("secret_command", []),
        ca_file=folder / ca_file if ca_file else None,
        folder=folder.absolute(),
    )
    for is_wrong, advice in (
        (not server.host, "set host to the server's name"),
        (server.port > 65_535, "set port to at most 65535"),
        (
            bool(server.secret_env) == bool(server.secret_command),
            "set either secret_env or secret_command",
        ),
        (server.ca_file and not server.ca_file.is_file(), "set ca_file to a file that exists"),
    ):
        if is_wrong:
            table.faults.append(f"Under [{protocol}], {advice}.")
    return server


class _Table:
    """Faults name keys but never values, since a value may be a misplaced password."""

    def __init__(self, values: dict[str, Any], prefix: str, faults: list[str]) -> None:
        self._values, self._prefix, self.faults = values, prefix, faults
        self._known: list[str] = []
        self._inner: list[_Table] = []

    def take(self, key: str, default: Any) -> Any:
        self._known.append(key)
        value = self._values.get(key, default)
        kinds = {
            bool: (isinstance(value, bool), "true or false"),
            int: (type(value) is int and value > 0, "a whole number above 0"),
            float: (type(value) in (int, float) and 0 < value < math.inf, "a number above 0"),
            str: (isinstance(value, str), "text in quotes"),
            list: (
                isinstance(value, list) and all(isinstance(v, str) for v in value),
                "a list of texts",
            ),
            dict: (isinstance(value, dict), f"a table, [{key}]"),
        }
        fits, description = kinds[type(default)]
        if not fits:
            self.faults.append(f"Make {self._prefix}{key} {description}.")
        return value if fits else default

    def choose(self, key: str, *choices: str) -> str:
        value: str = self.take(key, choices[0])
        if value not in choices:
            self.faults.append(f"Make {self._prefix}{key} {' or '.join(map(repr, choices))}.")
        return value if value in choices else choices[0]

    def table(self, key: str) -> "_Table":
        self._inner.append(_Table(self.take(key, {}), f"{key}.", self.faults))
        return self._inner[-1]

    def refuse_the_rest(self) -> None:
        for key in sorted(self._values.keys() - self._known):
            hint = did_you_mean(key, self._known)
            self.faults.append(
                f"There is no setting {self._prefix}{key}.{hint} Correct or delete it."
            )
        for table in self._inner:
            table.refuse_the_rest()
