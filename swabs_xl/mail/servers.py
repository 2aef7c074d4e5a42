"""Connections to the IMAP and SMTP servers, always over TLS with a verified certificate."""

import base64
import smtplib
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from imapclient import IMAPClient
from imapclient.exceptions import IMAPClientError, LoginError

from swabs_xl.mail.config import SecretError, Server

# What may pass, and is no message's fault. smtplib's and ssl's errors are OSErrors.
CONNECTION_ERRORS = (OSError, IMAPClientError, SecretError)
_TIMEOUT_SECONDS = 120
_NEEDS_LOGIN = 530


class RefusedError(Exception):
    """The SMTP server will not take this reply, though it may take others."""

    def __init__(self, code: int) -> None:
        super().__init__(f"the SMTP server refused the reply with code {code}")
        self.is_permanent = code >= 500 and code != _NEEDS_LOGIN


@contextmanager
def open_folder(server: Server, folder: str) -> Iterator[tuple[Any, int]]:
    """The client, and the folder's UIDVALIDITY, under which message numbers stay the same."""
    secret, context, is_tls = server.secret(), _tls(server), server.security == "tls"
    client = IMAPClient(
        server.host, server.port, ssl=is_tls, ssl_context=context, timeout=_TIMEOUT_SECONDS
    )
    try:
        if not is_tls:
            client.starttls(context)
        try:
            if server.login == "xoauth2":
                client.oauth2_login(server.user, secret)
            elif f"{server.user}{secret}".isascii():
                client.login(server.user, secret)
            else:
                client.plain_login(server.user, secret)
        except LoginError:
            raise _login_refused(server) from None
        yield client, client.select_folder(folder)[b"UIDVALIDITY"]
    finally:
        # Not CLOSE, which would expunge what a person has marked as deleted.
        with suppress(*CONNECTION_ERRORS):
            client.logout()
        with suppress(*CONNECTION_ERRORS):
            client.shutdown()


def send(server: Server, sender: str, recipient: str, reply: bytes) -> None:
    secret, context = server.secret(), _tls(server)
    if server.security == "tls":
        client: smtplib.SMTP = smtplib.SMTP_SSL(
            server.host, server.port, timeout=_TIMEOUT_SECONDS, context=context
        )
    else:
        client = smtplib.SMTP(server.host, server.port, timeout=_TIMEOUT_SECONDS)
    try:
        if server.security != "tls":
            client.starttls(context=context)
        _log_in(client, server, secret)
        client.sendmail(sender, [recipient], reply)
    except smtplib.SMTPRecipientsRefused as error:
        raise RefusedError(error.recipients[recipient][0]) from error
    except smtplib.SMTPDataError as error:
        raise RefusedError(error.smtp_code) from error
    except smtplib.SMTPSenderRefused as error:
        if error.smtp_code != 552:  # only "too large" is about this reply
            raise
        raise RefusedError(error.smtp_code) from error
    finally:
        with suppress(OSError):  # once the reply is accepted, a rude goodbye changes nothing
            client.quit()
        client.close()


def _log_in(client: smtplib.SMTP, server: Server, secret: str) -> None:
    client.ehlo()
    try:
        if server.login == "xoauth2":
            token = f"user={server.user}\1auth=Bearer {secret}\1\1"
            client.auth("XOAUTH2", lambda challenge=None: token if challenge is None else "")
        elif f"{server.user}{secret}".isascii():
            client.login(server.user, secret)
        else:  # smtplib can only log in with ASCII
            plain = base64.b64encode(f"\0{server.user}\0{secret}".encode()).decode()
            if client.docmd("AUTH", f"PLAIN {plain}")[0] != 235:
                raise _login_refused(server)
    except (smtplib.SMTPAuthenticationError, UnicodeError):
        raise _login_refused(server) from None


def _login_refused(server: Server) -> SecretError:
    # Without the server's own words, which may repeat the secret.
    return SecretError(f"{server.host}:{server.port} refused the login of {server.user}")


def _tls(server: Server) -> ssl.SSLContext:
    return ssl.create_default_context(cafile=server.ca_file)
