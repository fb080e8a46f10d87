"""Whatever is done to a file, each parser gives a result or an error meant for its user.

The parsers are called directly, since the batch above them would catch any other exception.
"""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portquake import bundled
from portquake.errors import InputError
from portquake.i18n import Translator
from portquake.intake.parts import READERS
from portquake.intake.unpack import Unpacker
from portquake.motion.record import measure_record
from portquake.readers.psi_table import account_of, read_psi_table
from portquake.readers.register import read_assignments, read_ports
from portquake.readers.source import Source
from tests.helpers import ROOT
from tests.readers.tables import compound_file
from tests.readers.test_mail_files import TABLE, TEXT, mail
from tests.readers.test_mail_text import LISTS, OPENING
from tests.readers.test_psi_table import VARIANTS
from tests.synthetic import at2, components, jma, knet, knet_csv, rows, tar, zipped

NS, EW, UD = components(10, seconds=3).values()
WAVEFORMS = {
    "knet": knet(NS),
    "jma": b"".join(jma(10).splitlines(keepends=True)[:1307]),
    "knet_csv": knet_csv({"N-S": NS, "E-W": EW, "U-D": UD}),
    "at2": at2(NS),
    "plain": (
        "station: X\nlat: 37\nlon: 137\ndt=0.01\nNS(gal),EW(gal),UD(gal)\n" + rows(NS, EW, UD)
    ).encode(),
}
JUNK = [b"", b"0", b"-", b".", b",", b"\n", b'"', b" ", b"e308", b"9" * 30, b"nan", b"\0", b"\xff", b"\x82"]


@st.composite
def damaged(draw, content):
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.one_of(st.integers(0, 550), st.integers(0, len(data))))
        length = draw(st.sampled_from([0, 1, 1, 4, 30, len(data)]))
        data[at : at + length] = draw(st.one_of(st.sampled_from(JUNK), st.binary(max_size=3)))
    return bytes(data)


def attempt(tmp_path, content, read):
    """Return what was read, or None after checking that the error can be told in both languages."""
    (tmp_path / "file").write_bytes(content)
    try:
        return read(Source("file", tmp_path / "file"))
    except InputError as error:
        texts = {error.text(Translator(lang)) for lang in ("ja", "en")}
    assert len(texts) == 2
    return None


@pytest.mark.parametrize("name", WAVEFORMS)
@settings(max_examples=200)
@given(data=st.data())
def test_waveforms(tmp_path, name, data):
    def read(source):
        READERS[name].recognises(source.head())
        READERS[name].group(source, source.head())
        return measure_record(READERS[name].read(source)).reading

    reading = attempt(tmp_path, data.draw(damaged(WAVEFORMS[name])), read)
    assert reading is None or (math.isfinite(reading.psi) and 0 < reading.pga_gal <= 5000)


@given(data=st.data())
def test_a_cut_knet_file_never_gives_other_samples(tmp_path, data):
    whole = attempt(tmp_path, WAVEFORMS["knet"], READERS["knet"].read)[0].acceleration_gal
    length = data.draw(st.one_of(st.integers(1, 20), st.integers(1, 3000)))
    cut = attempt(tmp_path, WAVEFORMS["knet"][:-length], READERS["knet"].read)
    assert cut is None or (cut[0].acceleration_gal == whole).all()


@settings(max_examples=600)
@given(st.sampled_from(list(VARIANTS.values())).flatmap(damaged))
def test_psi_tables(tmp_path, content):
    readings, rejections = attempt(tmp_path, content, read_psi_table) or ([], [])
    assert all(0 <= reading.psi <= 1500 and reading.site.station for reading in readings)
    assert all(rejection.row for rejection in rejections)


SAVED = [
    bytes(mail(TEXT, attached={"a.csv": TABLE.encode()}, cte="8bit")),
    compound_file({("__substg1.0_1000001F",): TEXT.encode("utf-16-le")}),
    *(OPENING + text for text in LISTS),
    *((ROOT / "tests" / "cases" / name).read_bytes() for name in ("dressed.xls", "html.xls")),
]


@settings(max_examples=400)
@given(st.sampled_from(SAVED).flatmap(damaged))
def test_mails_and_old_workbooks(tmp_path, content):
    readings, _ = attempt(tmp_path, content, read_psi_table) or ([], [])
    assert all(0 <= reading.psi <= 1500 and reading.site.station for reading in readings)
    assert all(line.uses for sheet in attempt(tmp_path, content, account_of) or [] for line in sheet.lines)


@given(damaged("code,name_ja,lat,lon\nA,甲港,35.1,135.1\n"), damaged("station,port\nISK003,輪島港\n"))
def test_register_tables(tmp_path, ports, assignments):
    found, _ = attempt(tmp_path, ports, read_ports) or ([], [])
    assert all(abs(port.position.lat) <= 90 for port in found)
    pairs, _ = attempt(tmp_path, assignments, lambda s: read_assignments(s, bundled.register())) or ([], [])
    assert all(code in bundled.register().by_code for _, code in pairs)


MEMBERS = {"a.csv": b"port,psi\nKobe,20\n"}


@settings(max_examples=300)
@given(st.sampled_from([zipped(MEMBERS), tar(MEMBERS), tar(MEMBERS, "w:gz")]).flatmap(damaged))
def test_archives(tmp_path, content):
    unpacker = Unpacker(tmp_path / "out")
    attempt(tmp_path, content, unpacker.add)
    assert all(source.path.is_relative_to(tmp_path) for source in unpacker.sources)
