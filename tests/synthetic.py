"""Synthetic ground motion, and writers for each file format. None of it was ever recorded."""

import io
import tarfile
import zipfile

import numpy as np

GAL_PER_COUNT = 7845 / 8223790
ORIGIN = "2030/01/01 03:00:00"
DIRECTIONS = {"NS": "N-S", "EW": "E-W", "UD": "U-D"}


def burst(psi, seconds=30.0, dt=0.01, hz=5.0):
    """A sine under a Gaussian envelope, in gal, whose PSI is known in closed form.

    With v = V·exp(−t²/2s²)·sin(ωt), ∫v² dt = V²·s·√π/2. At 5 Hz the port filter's gain is 1.0002.
    """
    time = np.arange(round(seconds / dt)) * dt - 0.4 * seconds - 0.0013
    spread, omega = seconds / 12, 2 * np.pi * hz
    envelope = psi / np.sqrt(spread * np.sqrt(np.pi) / 2) * np.exp(-(time**2) / (2 * spread**2))
    return envelope * (omega * np.cos(omega * time) - time / spread**2 * np.sin(omega * time))


def components(psi, **shape):
    return {"NS": burst(psi, **shape), "EW": burst(0.6 * psi, **shape), "UD": burst(0.3 * psi, **shape)}


def knet(gal, direction="N-S", station="SYN001", lat=37.80, lon=140.92, origin=ORIGIN, rate=100):
    counts = np.rint(gal / GAL_PER_COUNT).astype(int) - 11727
    header = {
        "Origin Time": origin,
        "Lat.": "37.7",
        "Long.": "141.8",
        "Depth. (km)": "60",
        "Mag.": "7.1",
        "Station Code": station,
        "Station Lat.": f"{lat:.4f}",
        "Station Long.": f"{lon:.4f}",
        "Station Height(m)": "10",
        "Record Time": origin[:-2] + "20",
        "Sampling Freq(Hz)": f"{rate}Hz",
        "Duration Time(s)": f"{len(counts) / rate:g}",
        "Dir.": direction,
        "Scale Factor": "7845(gal)/8223790",
        "Max. Acc. (gal)": f"{np.abs(counts - counts.mean()).max() * GAL_PER_COUNT:.3f}",
        "Last Correction": origin,
        "Memo.": "synthetic",
    }
    lines, rest = divmod(len(counts), 8)
    layout = ("%8d " * 8 + "\n") * lines + ("%8d " * rest + "\n") * bool(rest)
    text = "".join(f"{label:18}{value}\n" for label, value in header.items())
    return (text + layout % tuple(counts.tolist())).encode()


def knet_station(psi, station="SYN001", **header):
    """Return a station's three files by name."""
    return {
        f"{station}.{name}": knet(gal, DIRECTIONS[name], station, **header)
        for name, gal in components(psi).items()
    }


def rows(*columns, delimiter=","):
    return "".join(
        delimiter.join(f"{value:.5f}" for value in row) + "\n" for row in zip(*columns, strict=True)
    )


def jma(psi, unit="gal(cm/s/s)", scale=1.0):
    header = (
        "SITE CODE= SYN合成観測点  ,37.7000,141.8000, 60,7.1,47484.1250000, 10.0, 20.0\n LAT.=   37.8000\n"
        f" LON.=  140.9200\n SAMPLING RATE= 100Hz \n UNIT  = {unit} \nINITIAL TIME = 2030 01 01 03 00 10\n NS,EW,UD\n"
    )
    body = rows(*(gal * scale for gal in components(psi).values()))
    return (header + body).replace("\n", "\r\n").encode("cp932")


def knet_csv(columns):
    count = len(next(iter(columns.values())))
    labels = ",".join(f"{label}(gal)" for label in columns)
    header = (
        f"#K-NET CSV\n#Event\n#OriginTime,Latitude,Longitude,Depth(km),Magnitude\n#{ORIGIN},37.7,141.8,60,7.1\n"
        "#Station\n#Code,Latitude,Longitude,Height(m)\n#SYN001,37.8000,140.9200,10\n#Record\n"
        f"#SamplingFrequency(Hz)\n#100\n#DurationTime(s)\n#{count // 100}\n#Offset\n#{labels}\n"
        f"#{','.join('12.00' for _ in columns)}\n#Time,RelativeTime(s),{labels}\n"
    )
    body = rows(np.arange(count) / 100, *(gal + 12 for gal in columns.values())).splitlines()
    return (header + "".join(f"{ORIGIN}.00,{line}\n" for line in body)).encode()


def at2(gal, component="090", size="NPTS= {n:6d}, DT=   .0100 SEC,"):
    values = [f"{value / 980.665:15.7E}" for value in gal]
    body = "".join("".join(values[i : i + 5]) + "\n" for i in range(0, len(values), 5))
    title = (
        f"SYNTHETIC RECORD\nMade-up, 1/1/2030, Nowhere, {component}\nACCELERATION TIME SERIES IN UNITS OF G\n"
    )
    return (title + size.format(n=len(gal)) + "\n" + body).encode()


def tar(members, mode="w", encoding="utf-8"):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode=mode, encoding=encoding, format=tarfile.GNU_FORMAT) as archive:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return out.getvalue()


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def workbook(**sheets):
    from openpyxl import Workbook

    book, out = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, cells in sheets.items():
        sheet = book.create_sheet(title)
        for row in cells:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


MOCHIZUKI_MEDIANS = (449, 701, 895)


def damage_records(count, medians=MOCHIZUKI_MEDIANS):
    """Draw accelerations and states from Mochizuki and Nakamura's Table 1, over their range."""
    random = np.random.default_rng(7)
    gal = random.uniform(267, 757, count).round(1)
    return gal, np.searchsorted(medians, gal * np.exp(0.501 * random.standard_normal(count)))


def damage_table(count, medians=MOCHIZUKI_MEDIANS):
    return "intensity,state\n" + "".join(map("{},{}\n".format, *damage_records(count, medians)))
