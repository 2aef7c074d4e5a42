"""Connections to the IMAP and SMTP servers, always over TLS with a verified certificate."""

import base64
import re
import smtplib
import ssl
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from imapclient import IMAPClient
from imapclient.exceptions import IMAPClientError, LoginError

from swabs_xl.mail.config import SecretError, Server
from swabs_xl.mail.refusals import RefusedError, Step

# What may pass, and is no message's fault. smtplib's and ssl's errors are OSErrors.
CONNECTION_ERRORS = (OSError, IMAPClientError, SecretError)
_TIMEOUT_SECONDS, _SECONDS_FOR_GOODBYE = 120, 5
_SECONDS_FOR_THE_VERDICT = 600  # RFC 5321, 4.5.3.2.6: giving up sooner sends a reply twice

_SMTP_CODE = re.compile(r"^[45]\.\d{1,3}\.\d{1,3}\b")
_IMAP_CODE = re.compile(  # RFC 5530's, and the alerts
    r"\[(AUTH(?:ENTIC|ORIZ)ATIONFAILED|EXPIRED|CONTACTADMIN|UNAVAILABLE|LIMIT|(?:WEB)?ALERT)\b"
)
_USUAL_HINT = (
    'Check the user and the secret. Gmail needs an app password, Microsoft 365 login = "xoauth2"'
)
_HINTS = {
    "5.7.139": (
        'Microsoft 365 needs login = "xoauth2", and its administrator must turn on Authenticated '
        "SMTP for this mailbox"
    ),
    "5.7.9": 'The usual password is not enough. Use an app password, or login = "xoauth2"',
    **dict.fromkeys(("454", "UNAVAILABLE", "LIMIT"), "The server says that this will pass"),
}


class LoginRefusedError(SecretError):
    pass


class UnreachableError(Exception):
    """The SMTP server is down, or will not let us in. No reply can go now."""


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
        except LoginError as error:
            raise _login_refused(server, *_IMAP_CODE.findall(str(error))[:1]) from None
        yield client, client.select_folder(folder)[b"UIDVALIDITY"]
    finally:
        # Not CLOSE, which would expunge what a person has marked as deleted.
        with suppress(*CONNECTION_ERRORS):
            client.logout()
        with suppress(*CONNECTION_ERRORS):
            client.shutdown()


def send(server: Server, sender: str, recipient: str, reply: bytes) -> None:
    with _logged_in(server) as client:
        assert client.sock
        client.sock.settimeout(_SECONDS_FOR_THE_VERDICT)
        try:
            client.sendmail(sender, [recipient], reply)
        except smtplib.SMTPRecipientsRefused as error:
            raise RefusedError("RCPT", *error.recipients[recipient], sender, recipient) from error
        except smtplib.SMTPResponseException as error:
            step: Step = "DATA" if isinstance(error, smtplib.SMTPDataError) else "MAIL"
            raise RefusedError(
                step, error.smtp_code, error.smtp_error, sender, recipient
            ) from error


@contextmanager
def _logged_in(server: Server) -> Iterator[smtplib.SMTP]:
    with ExitStack() as stack:
        try:
            secret, context, place = server.secret(), _tls(server), (server.host, server.port)
            client = (
                smtplib.SMTP_SSL(*place, timeout=_TIMEOUT_SECONDS, context=context)
                if server.security == "tls"
                else smtplib.SMTP(*place, timeout=_TIMEOUT_SECONDS)
            )
            stack.callback(_hang_up, client)
            if server.security != "tls":
                client.starttls(context=context)
            _log_in(client, server, secret)
        except CONNECTION_ERRORS as error:
            raise UnreachableError(f"no mail can be sent: {error}") from None
        yield client


def _hang_up(client: smtplib.SMTP) -> None:
    with suppress(OSError):  # once the reply is accepted, a rude goodbye changes nothing
        if client.sock:
            client.sock.settimeout(_SECONDS_FOR_GOODBYE)
        client.quit()
    client.close()


def _log_in(client: smtplib.SMTP, server: Server, secret: str) -> None:
    client.ehlo()
    try:
        if server.login == "xoauth2":
            # A token is too long for the AUTH line. A second challenge only says why it failed.
            answers = iter([f"user={server.user}\1auth=Bearer {secret}\1\1"])
            client.auth("XOAUTH2", lambda _=None: next(answers, ""), initial_response_ok=False)
        elif f"{server.user}{secret}".isascii():
            client.login(server.user, secret)
        else:  # smtplib can only log in with ASCII
            plain = base64.b64encode(f"\0{server.user}\0{secret}".encode()).decode()
            if (answer := client.docmd("AUTH", f"PLAIN {plain}"))[0] != 235:
                raise smtplib.SMTPAuthenticationError(*answer)
    except smtplib.SMTPAuthenticationError as error:
        said = error.smtp_error
        detail = _SMTP_CODE.findall(said if isinstance(said, str) else said.decode("latin-1"))
        raise _login_refused(server, str(error.smtp_code), *detail) from None
    except UnicodeError:
        raise _login_refused(server) from None


def _login_refused(server: Server, *codes: str) -> LoginRefusedError:
    # Only the server's codes: its words may repeat the secret.
    shown = f" ({' '.join(codes)})" if codes else ""
    hint = next((_HINTS[code] for code in reversed(codes) if code in _HINTS), _USUAL_HINT)
    return LoginRefusedError(
        f"{server.host}:{server.port} refused the login of {server.user}{shown}. {hint}"
    )


def _tls(server: Server) -> ssl.SSLContext:
    return ssl.create_default_context(cafile=server.ca_file or None)
