import json
import secrets
import subprocess
import sys

import pytest

from tests.mail.messages import OURS, parsed
from tests.mail.servers import HOST, SECRET, Dovecot, Smtp


@pytest.fixture(scope="session")
def dovecot():
    server = Dovecot()
    yield server
    server.stop()


class Office:
    """One mailbox, with its servers and its configuration."""

    def __init__(self, dovecot, smtp, security, path, run):
        self.dovecot, self.smtp, self.path, self._run = dovecot, smtp, path, run
        self.user = secrets.token_hex(4)
        login = {"host": HOST, "user": self.user, "secret_env": "MAIL_SECRET"}
        login["ca_file"] = str(dovecot.ca_file)
        self.top = {"address": OURS, "allow": ["@health.example"], "poll_seconds": 0.2}
        self.top["require_authentication"] = False
        self.tables = {
            "imap": {**login, "port": dovecot.port},
            "smtp": {**login, "port": smtp.port, "security": security},
            "limits": {},
        }

    def receive(self, *messages, flags=()):
        with self.dovecot.client(self.user) as client:
            for message in messages:
                client.append("INBOX", bytes(message), flags)

    def files(self):
        """Of the messages, in the order of their arrival."""
        folder = self.dovecot.folder / "mail" / self.user
        return sorted([*folder.glob("new/*"), *folder.glob("cur/*")], key=lambda f: f.name)

    def flags(self):
        with self.dovecot.client(self.user) as client:
            found = client.get_flags(client.search())
        return [{flag.decode() for flag in flags} - {r"\Recent"} for flags in found.values()]

    def config(self):
        lines = []
        for name, table in {"": self.top, **self.tables}.items():
            lines += [f"[{name}]"] if name else []
            lines += [f"{key} = {json.dumps(value)}" for key, value in table.items()]
        self.path.write_text("\n".join(lines))
        return self.path

    def look(self):
        looked = self._run("mailbox", self.config(), "--once")
        assert SECRET not in looked.out + looked.err
        return looked

    def start(self, prelude="pass"):
        code = (
            f"{prelude}\nfrom swabs_xl.cli import main\nmain(['mailbox', {str(self.config())!r}])"
        )
        return subprocess.Popen([sys.executable, "-c", code])


@pytest.fixture
def office(request, dovecot, run, tmp_path, monkeypatch):
    monkeypatch.setenv("MAIL_SECRET", SECRET)
    security = getattr(request, "param", "starttls")
    smtp = Smtp(dovecot.certificate, security)
    yield Office(dovecot, smtp, security, tmp_path / "mailbox.toml", run)
    smtp.stop()


@pytest.fixture
def reply_to(run, tmp_path):
    def reply(message, *flags):
        (tmp_path / "in.eml").write_bytes(bytes(message))
        assert run("reply", tmp_path / "in.eml", "-o", tmp_path / "out.eml", *flags).code == 0
        assert sorted(path.name for path in tmp_path.iterdir()) == ["in.eml", "out.eml"]
        return parsed((tmp_path / "out.eml").read_bytes())

    return reply
