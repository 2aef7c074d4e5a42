"""A real Dovecot and a real SMTP server on loopback, both with TLS and logins."""

import grp
import inspect
import os
import pwd
import shutil
import socket
import ssl
import subprocess
import tempfile
from pathlib import Path

import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from imapclient import IMAPClient

from tests.mail.messages import parsed
from tests.support import program, wait_until

HOST, SECRET = "127.0.0.1", "s3cret-of-the-test"

_DOVECOT = """
base_dir = {folder}/run
state_dir = {folder}/state
log_path = {folder}/log
protocols = imap
listen = 127.0.0.1
ssl = required
ssl_cert = <{folder}/server.pem
ssl_key = <{folder}/server.pem
auth_mechanisms = plain xoauth2
auth_failure_delay = 0
default_login_user = {user}
default_internal_user = {user}
default_internal_group = {group}
first_valid_uid = 1
mail_location = maildir:{folder}/mail/%n
passdb {{
  driver = static
  args = password={secret}
}}
userdb {{
  driver = static
  args = uid={user} gid={group} home={folder}/mail/%n
}}
service anvil {{
  chroot =
  unix_listener anvil-auth-penalty {{
    mode = 0
  }}
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = {starttls_port}
  }}
  inet_listener imaps {{
    port = {port}
  }}
}}
"""


def free_port():
    with socket.create_server((HOST, 0)) as listener:
        return listener.getsockname()[1]


class Dovecot:
    def __init__(self):
        self._program = program("dovecot")
        # Not pytest's folder: Dovecot will not keep mail as root, and others cannot enter that.
        self.folder = Path(tempfile.mkdtemp(prefix="swabs-xl-dovecot-"))
        self.folder.chmod(0o755)
        self.port, self.starttls_port = free_port(), free_port()
        self.authority, self.ca_file = trustme.CA(), self.folder / "ca.pem"
        self.certificate = self.authority.issue_cert(HOST)
        self.authority.cert_pem.write_to_path(self.ca_file)
        self.certificate.private_key_and_cert_chain_pem.write_to_path(self.folder / "server.pem")
        account = pwd.getpwnam("nobody") if os.getuid() == 0 else pwd.getpwuid(os.getuid())
        (self.folder / "mail").mkdir()
        os.chown(self.folder / "mail", account.pw_uid, account.pw_gid)
        names = {"user": account.pw_name, "group": grp.getgrgid(account.pw_gid).gr_name}
        (self.folder / "conf").write_text(_DOVECOT.format(**vars(self), **names, secret=SECRET))
        self._process = subprocess.Popen([self._program, "-F", "-c", self.folder / "conf"])
        wait_until(self._listens, 30)

    def _listens(self):
        assert self._process.poll() is None, "Dovecot did not start."
        with socket.socket() as probe:
            return probe.connect_ex((HOST, self.port)) == 0

    def client(self, user):
        context = ssl.create_default_context(cafile=self.ca_file)
        client = IMAPClient(HOST, self.port, ssl_context=context)
        client.login(user, SECRET)
        client.select_folder("INBOX")
        return client

    def stop(self):
        self._process.terminate()
        self._process.wait()
        shutil.rmtree(self.folder, ignore_errors=True)


class Smtp:
    """`on_data` holds what to do with the next mails: give a response, or call a function."""

    def __init__(self, certificate, security):
        self.port, self.on_data, self.envelopes = free_port(), [], []
        self.on_recipient, self.on_login = {}, None
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        certificate.configure_cert(context)
        tls = {"tls_context": context, "require_starttls": True, "auth_required": True}
        if security == "tls":
            tls = {"ssl_context": context, "auth_require_tls": False}
        self._controller = Controller(self, HOST, self.port, authenticator=self._login, **tls)
        self._controller.start()

    @property
    def replies(self):
        return [parsed(envelope.content) for envelope in self.envelopes]

    def _login(self, server, session, envelope, mechanism, login):
        success = login.password == SECRET.encode() and not self.on_login
        return AuthResult(success=success, handled=False, message=self.on_login)

    async def auth_XOAUTH2(self, server, arguments):  # noqa: N802
        assert not arguments[1:], "RFC 4954 has no room for a token on the AUTH line."
        token = (await server.challenge_auth("")).decode()
        return AuthResult(success=token.endswith(f"\1auth=Bearer {SECRET}\1\1"), handled=False)

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        envelope.rcpt_tos.append(address)
        return self.on_recipient.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        action = self.on_data.pop(0) if self.on_data else "250 OK"
        response = action(server) if callable(action) else action
        if inspect.isawaitable(response):
            response = await response
        if response == "250 OK":
            self.envelopes.append(envelope)
        return response

    def stop(self):
        self._controller.stop()
