import pytest

from swabs_xl.mail.refusals import RefusedError

TO = "quota.desk@health.example"


def is_final(answer, steps=("MAIL", "RCPT", "DATA")):
    refusal = int(answer[:3]), answer[4:], "plans@health.example", TO
    return any(RefusedError(step, *refusal).is_final for step in steps)


def test_before_a_recipient_is_named_only_the_size_can_be_at_fault():
    assert [is_final(text, ["MAIL"]) for text in ("550 5.1.1 User unknown", "552 Too big")] == [
        0,
        1,
    ]


@pytest.mark.parametrize(
    "answer",
    [
        f"550 5.1.1 <{TO}>: Recipient address rejected: User unknown in relay recipient table",
        "550 5.1.10 RESOLVER.ADR.RecipientNotFound",
        "550 No such user here",
        "550 Requested action not taken: mailbox unavailable",
        "552 5.3.4 Message size exceeds fixed limit",
        "552 Too large",
        "554 5.7.1 Virus found",
    ],
)
def test_what_is_plainly_of_the_recipient_or_the_message_is_final(answer):
    assert is_final(answer)


@pytest.mark.parametrize(
    "answer",
    [
        "550 5.4.5 Daily user sending limit exceeded",
        "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException",
        "554 5.7.0 Your message could not be sent. The limit of outgoing messages was exceeded",
        "552 5.2.2 Mailbox full",
        "550 5.1.1 <plans@health.example>: User unknown",
        "554 5.7.1 Account suspended after virus activity",
        "552 Daily attachment volume used up",
        "550 5.1.0 <plans@health.example>: Sender address rejected: User unknown",
        f"554 5.7.1 <{TO}>: Relay access denied",
        "530 5.7.0 Authentication required",
        "450 4.1.1 User unknown",
        "554 Transaction failed",
    ],
)
def test_what_is_about_us_or_in_doubt_is_not(answer):
    assert not is_final(answer)
