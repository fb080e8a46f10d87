"""The columns of a PSI table that are no field of ours, and which of them may bear on its values."""

import re
from functools import lru_cache
from typing import Literal

from portquake.readers.tables.grid import is_figure
from portquake.readers.tables.remarks import remark_of
from portquake.readers.tables.schema import split_label

Kind = Literal["aside", "remarks", "component", "rival", "warning", "approval", "other"]

# The first that matches a heading's bare words gives its kind.
_KINDS: tuple[tuple[Kind, str], ...] = (
    ("remarks", "^(?:備考|摘要|注[記釈意]?|メモ|コメント|特記.*|補足|notes?|remarks?|comments?)$"),
    # What our own exports add, what follows from PSI, and what is measured beside it.
    ("aside", "^(?:action(?:text)?|pinned|(?:first)?verdict|finding|psi(?:low|high|class))$"),
    (
        "aside",
        "判定|ランク|順位|基準|閾値|しきい値|threshold|rank|psi値?区分|被害|加速度|pga|震度|距離|変位|最大速度|pgv",
    ),
    ("aside", "psi値?(?:ud|上下|鉛直|垂直|z|v)|^(?:ud|上下|鉛直)"),
    ("component", "^(?:ns|ew|南北|東西)(?:成分|方向)?$"),
    # Such a column may hold the true value, or what it must be multiplied by.
    ("rival", "psi|訂正|修正|確定値|正誤|倍率|係数|scale|factor|correct|revised|^$"),
    ("warning", "深度|設置深|sensordepth|欠測|異常|故障|無効|除外|取り?消|削除|参考|推定|invalid|error"),
    ("approval", "^(?:有効|採用|採否|valid|use)$"),
)
_NO = re.compile(r"(?:gl ?[-+±]? ?)?0(?:\.0*)? ?m?|[×✕x]|なし|無し?|否|no?|false|地表面?|正常", re.IGNORECASE)


@lru_cache(maxsize=1024)
def kind_of_column(label: str) -> Kind:
    key, aside = split_label(label[:100])
    if remark_of(aside).sensor == "borehole":
        return "aside" if key else "warning"
    return next((kind for kind, words in _KINDS if re.search(words, key)), "other")


def casts_doubt(kind: Kind, cell: str, psi: str) -> bool:
    """Say whether a filled cell in a column of some kind leaves its row's PSI in doubt."""
    if kind == "component" and re.fullmatch(r"\d+\.?\d* \d+\.?\d*", f"{cell} {psi}"):
        return float(cell) > float(psi)
    if kind in ("rival", "component"):
        return is_figure(cell)
    if kind == "warning":
        return not _NO.fullmatch(cell) and remark_of(cell).sensor is None
    return kind == "approval" and bool(_NO.fullmatch(cell))
