import io
import struct
import subprocess
import sys
import zipfile

import pytest

from swabs_xl.mail.reading.attachments import enclosures_of
from tests.mail.messages import attached, letter, text_of, workbook
from tests.support import small_book, write_csv

BOOK = workbook()
TWIN = b"\x00\x05\x16\x07\x00\x02" + bytes(76)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def winmail(files):
    def attribute(level, key, value):
        return struct.pack("<BII", level, key, len(value)) + value + b"\0\0"

    head = b"\x78\x9f\x3e\x22\1\0" + attribute(1, 0x69007, struct.pack("<II", 1252, 0))
    return head + b"".join(
        attribute(2, 0x69002, bytes(14))
        + attribute(2, 0x18010, name.encode("cp1252") + b"\0")
        + attribute(2, 0x6800F, data)
        for name, data in files.items()
    )


@pytest.mark.parametrize(
    "content",
    [
        zipped({"Monday/café.xlsx": BOOK, "Monday/~$café.xlsx": b"owner", "note.txt": b"Hello"}),
        zipped({"__MACOSX/._café.xlsx": TWIN, "cafe\u0301.xlsx": BOOK}, zipfile.ZIP_STORED),
        zipped({"letter.eml": bytes(letter((BOOK, "café.xlsx")))}),
        winmail({"logo.png": b"\x89PNG", "café.xlsx": BOOK}),
        winmail({"a.zip": zipped({"b.zip": zipped({"café.xlsx": BOOK})})}),
    ],
    ids=["zip", "from a Mac", "saved letter", "winmail", "nested"],
)
def test_a_packed_workbook_is_found_and_nothing_else(content):
    found = enclosures_of(letter((content, "no name"), (TWIN + b"x", "café.xlsx")))
    assert [(file.name, file.content) for file in found.workbooks] == [("café.xlsx", BOOK)]
    assert not found.unopened


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (zipped({"a.xlsx": BOOK})[:-60], "a.zip", "it is damaged"),
        (zipped({"a.xlsx": b"x"}).replace(b"\x14\0\0\0\x08", b"\x14\0\1\0\x08"), "a", "password"),
        (zipped({"a.xlsx": BOOK}, zipfile.ZIP_BZIP2), "a.zip", "unusual way"),
        (b"Rar!", "a.rar", "only .zip"),
    ],
    ids=["cut", "password", "bzip2", "rar"],
)
def test_an_archive_that_cannot_be_opened_is_named(reply_to, content, name, words):
    reply = reply_to(letter((content, name)))
    assert (words in text_of(reply), attached(reply)) == (True, {})


def test_archives_past_the_limits_are_refused_under_a_cap_on_memory_and_time(tmp_path):
    with (
        zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as big,
        big.open("a.xlsx", "w") as member,
    ):
        for _ in range(400):
            member.write(bytes(2**20))
    large, deep = content.getvalue(), BOOK
    for _ in range(4):
        deep = zipped({"inner": deep})
    archives = {
        "unpacks to over 100 MB": large,
        "damaged": large.replace(struct.pack("<I", 400 * 2**20), struct.pack("<I", 99)),
        "over 3 levels": deep,
        "over 200 files": zipped({str(n): b"" for n in range(201)}),
        "holds over 200": winmail({str(n): b"x" for n in range(100_000)}),
    }
    (tmp_path / "in.eml").write_bytes(bytes(letter(*((a, "a") for a in archives.values()))))
    capped = (
        "import psutil, resource as r, sys, swabs_xl.cli.running; "
        "from swabs_xl.cli import main; me = psutil.Process(); "
        "r.setrlimit(r.RLIMIT_AS, [me.memory_info().vms + 250 * 2**20] * 2); "
        "r.setrlimit(r.RLIMIT_CPU, [int(sum(me.cpu_times()[:2])) + 10] * 2); "
        "sys.exit(main(['reply', 'in.eml', '-o', 'out.eml']))"
    )
    done = subprocess.run(
        [sys.executable, "-c", capped], cwd=tmp_path, capture_output=True, text=True
    )
    lines = [line for line in done.stdout.splitlines() if ", because it" in line]
    assert [words in line for words, line in zip(archives, lines, strict=True)] == [True] * 5


def test_two_lists_are_told_apart_by_their_headers_and_one_alone_is_named(
    reply_to, tmp_path_factory
):
    folder = write_csv(tmp_path_factory.mktemp("lists"), separator=";", encoding="utf-16")
    labs, districts = ((folder / f"{name}.csv").read_bytes() for name in ("labs", "districts"))
    reply = reply_to(letter((labs, "by district.csv"), (districts, "2.CSV"), (b"a,b", "other.csv")))
    assert list(attached(reply)) == ["swabs-solved.xlsx", "swabs-day-2-to-fill-in.xlsx"]
    assert "1,550 tests planned" in text_of(reply)
    assert "These were not:\n\n- other.csv" in text_of(reply).replace("\r", "")
    assert "These came alone" in text_of(reply_to(letter((labs, "labs.csv"))))


def test_names_that_are_one_on_windows_come_back_apart(reply_to):
    other = workbook(small_book(Notes=[[1]]))
    assert list(attached(reply_to(letter((BOOK, "a:b.xlsx"), (other, "A_B-solved.XLSX. "))))) == [
        *("a_b-solved.xlsx", "a_b-day-2-to-fill-in.xlsx"),
        *("A_B (2)-solved.xlsx", "A_B-day-2 (2)-to-fill-in.xlsx"),
    ]


@pytest.mark.parametrize(
    ("subtype", "name"), [("pkcs7-mime", "smime.p7m"), ("octet-stream", "message.rpmsg")]
)
def test_a_sealed_letter_is_told_why_it_cannot_be_opened(reply_to, subtype, name):
    sealed = letter()
    sealed.add_attachment(b"0\x80Content-Type: secret", "application", subtype, filename=name)
    assert f"{name}, because it is encrypted or sealed" in text_of(reply_to(sealed))
