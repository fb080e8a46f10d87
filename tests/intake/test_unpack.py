import gzip
import io
import tarfile

import pytest

from portquake import limits
from portquake.errors import LimitError
from portquake.readers.source import ReadOptions
from tests.helpers import causes, read_paths, write
from tests.synthetic import burst, knet, knet_station, tar, workbook, zipped

TABLE = b"port,psi\nKobe,20\n"


def test_an_archive_nested_as_nied_sends_it(read):
    plot = {"wave.ps.gz": gzip.compress(b"%!PS-Adobe-3.0\n")}
    download = tar(
        {f"{name}.tar.gz": tar(knet_station(30, name) | plot, "w:gz") for name in ("SYN001", "SYN002")}
    )
    outcome = read({"mail.zip": zipped({"all.tar": download, "__MACOSX/._all.tar": b"\0\5"})})
    assert ([round(reading.psi) for reading in outcome.readings], outcome.rejections) == ([30, 30], [])
    assert outcome.readings[0].files[0].endswith("mail.zip/all.tar/SYN001.tar.gz/SYN001.NS")


def test_a_folder_is_read_to_any_depth_and_a_workbook_is_no_archive(tmp_path):
    write(tmp_path, {"a/b/c.gz": gzip.compress(TABLE), "a/d": workbook(s=[["port", "psi"], ["Osaka", 9]])})
    assert sorted(reading.psi for reading in read_paths([tmp_path], ReadOptions()).readings) == [9, 20]


def test_cp932_names_are_read(read):
    # The second byte of 表 is a backslash.
    in_zip = zipped({"AAAA.csv": TABLE}).replace(b"AAAA", "表港".encode("cp932"))
    for archive in (in_zip, tar({"表港.csv": TABLE}, encoding="cp932")):
        assert read({"a": archive}).readings[0].files[0].endswith("a/表港.csv")


def test_no_member_is_written_where_its_name_says(read, tmp_path):
    names = dict.fromkeys(("../escaped", "../../escaped", str(tmp_path / "escaped"), "..\\escaped"), TABLE)
    assert len(read({"a.zip": zipped(names), "a.tar": tar(names)}).readings) == 1
    assert not list(tmp_path.parent.rglob("escaped"))


def test_a_link_is_not_followed(read, tmp_path):
    (target,) = write(tmp_path, {"private.csv": TABLE})
    link, out = tarfile.TarInfo("link"), io.BytesIO()
    link.type, link.linkname = tarfile.SYMTYPE, str(target)
    with tarfile.open(fileobj=out, mode="w") as archive:
        archive.addfile(link)
    outcome = read({"a.tar": out.getvalue()})
    assert (outcome.readings, causes(outcome.rejections)) == ([], [(None, "link")])


@pytest.mark.parametrize(
    "cut",
    [zipped({"a": TABLE})[:-30], tar({"a": TABLE, "b": TABLE})[:1024], tar(knet_station(30), "w:gz")[:-900]],
    ids=["zip", "tar between members", "tar.gz"],
)
def test_a_cut_archive_is_named(read, cut):
    assert (None, "bad_archive") in causes(read({"cut": cut}).rejections)


def test_nesting_has_a_limit(read):
    content = TABLE
    for _ in range(limits.NESTING):
        content = zipped({"inner": content})
    assert len(read({"a": content}).readings) == 1
    assert causes(read({"a": zipped({"inner": content})}).rejections) == [(None, "too_deep")]


@pytest.mark.parametrize("pack", [zipped, tar])
@pytest.mark.parametrize(("limit", "value"), [("FILES", 5), ("UNPACKED_BYTES", 50)])
def test_too_much_is_refused_whole(read, monkeypatch, pack, limit, value):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(LimitError, match=r"big: .*smaller lots"):
        read({"big": pack({str(number): TABLE for number in range(6)})})


def test_a_member_that_inflates_past_the_file_limit_is_dropped(read, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", limits.MB)
    outcome = read({"bomb.gz": gzip.compress(b"1" * 5 * limits.MB), "good": TABLE})
    assert (len(outcome.readings), causes(outcome.rejections)) == (1, [(None, "file_too_large")])


def test_rows_and_samples_have_limits(read, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 10)
    monkeypatch.setattr(limits, "SAMPLES", 1000)
    outcome = read({"table": TABLE + b"Kobe,1\n" * 20, "wave": knet(burst(5))})
    assert causes(outcome.rejections) == [(None, "too_long"), (None, "too_many_samples")]


def test_the_limits_are_above_a_nationwide_event():
    assert limits.FILES > 7200 + 1700
    assert min(limits.UPLOAD_BYTES, limits.UNPACKED_BYTES / 1.5) > 2 * 1024**3
