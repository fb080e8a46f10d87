"""The scenarios' files, all invented. The recordings rest on them: add files, but change none."""

import io
import itertools
import math

from openpyxl import Workbook
from PIL import Image


def _table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def _burst():
    """Forty seconds at 50 Hz, in m/s², with no word of its unit, time step or station."""

    def sample(t, peak, hz):
        return f"{peak * math.exp(-(((t - 15) / 4) ** 2)) * math.sin(2 * math.pi * hz * t):.6f}"

    times = (step * 0.02 for step in range(2000))
    return _table(
        "NS,EW,UD", ((sample(t, 2.0, 1.1), sample(t, 1.5, 1.7), sample(t, 0.8, 2.3)) for t in times)
    )


def _workbook():
    book, out = Workbook(), io.BytesIO()
    for sheet, psi in ((book.active, 30), (book.create_sheet("second"), 70)):
        sheet.append(["port", "psi"])
        sheet.append(["JPHKT", psi])
    book.save(out)
    return out.getvalue()


def _photograph():
    out = io.BytesIO()
    Image.new("RGB", (8, 8), "grey").save(out, "PNG")
    return out.getvalue()


def _runs():
    """Nine analyses of a quay, whose two nodes slide further on softer soil."""
    soils = list(itertools.product((6, 10, 14), (28, 34, 40)))
    files = {"runs/cases.csv": _table("case,psi,fill,base", ((f"c{f}x{b}", 80, f, b) for f, b in soils))}
    for fill, base in soils:
        rows = ((t, round(t * (1 / fill + 5 / base), 5), round(t * t / (fill + base), 5)) for t in range(4))
        files[f"runs/c{fill}x{base}.csv"] = _table("time,top,toe", rows)
    return files


_DAMAGE_COUNTS = {100: (15, 5, 0), 200: (11, 8, 1), 300: (8, 8, 4), 450: (5, 5, 10), 600: (3, 1, 16)}
_DAMAGED = "000100101101011101111111"

FILES = {
    "burst.csv": _burst(),
    "book.xlsx": _workbook(),
    "quay.png": _photograph(),
    "nonsense.txt": "Nothing here is a reading.\n",
    # The quiet ports are far from the shaken ones, so that no neighbour casts doubt on them.
    "classes.csv": "port,psi,pga_gal\nJPWJM,130,900\n七尾港,64.5,400\nKanazawa,30,200\nJPKUH,12,80\nJPNAH,2,15\n",
    "doubts.csv": "port,psi,pga_gal\nJPKUH,12,4\nJPNAH,0,\n",
    "stations.csv": "station,psi,lat,lon\nSYN001,90,37.15,136.75\nSYN002,60,36.90,136.85\nSYN003,75,37.25,137.05\n",
    "faults.csv": "port,psi\nJPUKB,80\nJPOSA,many\nKanazwa,40\n",
    "dated.csv": "station,psi,pga_gal,intensity,lat,lon,origin_time\n"
    "SYN001,90,500,5.8,37.15,136.75,2023-03-01 04:05:06\nSYN002,60,300,5.2,36.90,136.85,2023-03-01 04:05:06\n",
    "march.csv": "port,psi,origin_time\nJPUKB,80,2023-03-01 04:05:06\nJPOSA,55,2023-03-01 04:05:06\n",
    "july.csv": "port,psi,origin_time\nJPUKB,45,2023-07-09 10:11:12\n",
    "both.csv": "port,psi,origin_time\nJPUKB,80,2023-03-01 04:05:06\nJPUKB,45,2023-07-09 10:11:12\n",
    "ports.csv": "code,name_ja,name_en,lat,lon\nXA,甲港,Alpha,37.15,136.75\nXB,乙港,Beta,37.05,136.95\nXC,丙港,Gamma,26.2,127.7\n",
    "outcomes.csv": _table("psi,damaged", ((7 + 4 * i, damaged) for i, damaged in enumerate(_DAMAGED)))
    + "many,1\n",
    "heavy.csv": "surveyed_km,found\n1,2\n1,4\n1,5\n",
    "clean.csv": "surveyed_km,found\n4,0\n6,0\n",
    "short.csv": "surveyed_km,found\n0.5,0\n",
    "damage.csv": _table(
        "intensity,state,count",
        ((gal, state, n) for gal, counts in _DAMAGE_COUNTS.items() for state, n in enumerate(counts) if n),
    )
    + "many,1,1\n",
    "caissons.csv": "displacement_m\n0.2\n1.4\n0.5\n0.6\n0.55\n0.7\n0.8\n0.65\n0.6\n0.75\n1.9\n0.3\n",
    "borings.csv": "fill,base\n8,30\n11,35\n9,36\n12,33\n",
    "berths.csv": "port,berth,structure,length_m,depth_m,kh,improved,capacity_teu_day,pga_gal,state\n"
    "JPUKB,A,gravity,300,12,0.15,0,400,550,\nJPUKB,B,gravity,200,10,0.15,0,200,,3\n"
    "JPOSA,C,gravity,300,12,0.20,1,900,,0\nJPOSA,D,gravity,long,12,0.20,1,100,100,\n",
    "flows.csv": "port,teu_day,route,direction,zone\nJPUKB,500,asia,export,Inland\nJPOSA,300,asia,export,Inland\n",
    "distances.csv": "from,to,road_km\nInland,JPUKB,30\nInland,JPOSA,60\n",
    "plans.csv": "berth,length_m,depth_m,improved,hazard_a,hazard_b,hazard_h,teu_day,capacity_teu_day,diversion_kyen_teu,"
    "cost_000,cost_005,cost_010,cost_015,cost_020,cost_025\n"
    "P,300,12,0,70,20,1,120,120,35,5000,5300,6000,7200,9400,13000\nQ,long,12,0,70,20,1,120,120,35,1,2,3,4,5,6\n",
    # Open earthquakes bear on one another, so each scenario on a shared server has a region to itself.
    "hokkaido.csv": "port,psi\nJPKUH,70\nJPTMK,many\n",
    "tomakomai.csv": "port,psi\nJPTMK,45\n",
    "tohoku.csv": "port,psi\nJPHHE,90\nJPAXT,35\nJPONA,60\n",
    "shimizu.csv": "port,psi\nJPSMZ,75\n",
    "kochi.csv": "port,psi,origin_time\nJPKCZ,85,2022-05-06 07:08:09\n",
    "naha.csv": "port,psi\nJPNAH,65\n",
    "sakaiminato.csv": "port,psi\nJPSMN,55\n",
    **_runs(),
}
