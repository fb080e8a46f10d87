import io
import random

import pytest
from werkzeug.formparser import MultiPartParser

from portquake.api.form_parts import FormParts

BOUNDARY = b"bound"
# Each is nearly a boundary, or a piece of one.
PIECES = (b"\r", b"\n", b"\r\n", b"--", b"\r\n--boun", b"\r\n--boundx", b"x--bound\r\n", b"\0\xff", b"text")


def split(body, random_=None):
    stream = io.BytesIO(body)

    def read_into(buffer):
        return stream.readinto(buffer[: random_.choice((1, 2, 7, 90, 5000))] if random_ else buffer)

    return [(p.name, p.filename, b"".join(map(bytes, p.chunks))) for p in FormParts(read_into, BOUNDARY)]


def body_of(files, end=b"\r\n"):
    lines = []
    for name, content in files:
        lines += [
            b"--bound",
            b'Content-Disposition: form-data; name="files"; filename="%s"' % name.encode(),
            b"",
            content,
        ]
    return end.join([*lines, b"--bound--", b""])


@pytest.mark.parametrize("seed", range(4))
def test_files_come_out_as_they_went_in_however_the_body_is_cut_up(seed):
    random_ = random.Random(seed)
    for _ in range(150):
        files = [
            (f"波形 {i}.NS", b"".join(random_.choices(PIECES, k=random_.randrange(30))))
            for i in range(random_.randrange(1, 4))
        ]
        files = [(name, content) for name, content in files if b"\n--bound\r" not in b"\n" + content]
        assert split(body_of(files), random_) == [("files", name, content) for name, content in files]


@pytest.mark.parametrize(
    "body",
    [
        body_of([("a", b"one"), ("b", b"")], b"\n"),
        b"preamble\r\n" + body_of([("a", b"one")]) + b"epilogue",
        body_of([("a", b"one")]).removesuffix(b"\r\n"),
        body_of([("a", b"one"), ("b", b"two")]).replace(b"--bound\r", b"--bound \t\r"),
        body_of([("a", b"one")]).replace(
            b"Content-Disposition", b"Content-Type: text/csv\r\ncontent-disposition"
        ),
        body_of([("a", b"one")]).replace(b"; filename", b";\r\n filename"),
        body_of([("a", b"one")]).replace(b'filename="a"', b"filename*=UTF-8''%E6%B3%A2"),
        body_of([("a", b"x" * 3_000_000), ("b", b"two")]),
    ],
    ids=lambda body: str(len(body)),
)
def test_unusual_bodies_are_read_as_werkzeug_reads_them(body):
    _, files = MultiPartParser().parse(io.BytesIO(body), BOUNDARY, len(body))
    expected = []
    for file in files.getlist("files"):
        with file.stream:
            expected.append(("files", file.filename, file.read()))
    assert split(body) == expected != []


def test_a_part_with_no_content_may_share_its_blank_line_with_the_boundary():
    assert split(body_of([("a", b"")]).replace(b"\r\n\r\n\r\n", b"\r\n\r\n")) == [("files", "a", b"")]


def test_a_body_that_is_cut_anywhere_is_refused():
    body = body_of([("a", b"one"), ("b", b"two")])
    for length in range(len(body) - len(b"\r\n")):
        with pytest.raises(ValueError, match="cut short"):
            split(body[:length])


def test_endless_headers_are_refused():
    with pytest.raises(ValueError, match="too long"):
        split(b"--bound\r\n" + b"x" * 2_000_000)
