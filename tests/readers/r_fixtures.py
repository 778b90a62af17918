"""Small R files, serialised by hand in R's XDR format, independently of rdata.

`rds(value)` and `rda(name=value, ...)` give a file's bytes. A value is None, a number, a string, a
list or array of them, a dict (a named list), or what `r`, `factor`, `data_frame`, `s4`,
`slick_s4` or `slick_list` returns.
"""

import bz2
import gzip
import lzma
import struct
from dataclasses import dataclass, field

import numpy as np

PACKERS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress, "plain": bytes}
NA_INTEGER = -(2**31)
NA_REAL = bytes.fromhex("7ff00000000007a2")
SYMBOL, PAIR, CHAR, LOGICAL, INTEGER, REAL, TEXT, LIST = 1, 2, 9, 10, 13, 14, 16, 19
EXTERNAL_POINTER, RAW, S4, ALTREP, NULL = 22, 24, 25, 238, 254


@dataclass(frozen=True)
class R:
    kind: int
    body: bytes = b""
    attributes: dict = field(default_factory=dict)


def ints(*values):
    return struct.pack(f">{len(values)}i", *values)


def _char(text):
    """Bytes are written as they are, with no encoding marked."""
    if text is None:
        return ints(CHAR, -1)
    flags, text = (0, text) if isinstance(text, bytes) else (8, text.encode())
    return ints(CHAR | flags << 12, len(text)) + text


def r(value, attributes=None):
    plain = _plain(value)
    return R(plain.kind, plain.body, plain.attributes | (attributes or {}))


def _plain(value):
    if isinstance(value, R):
        return value
    if value is None:
        return R(NULL)
    if isinstance(value, dict):
        return r(r_list(*value.values()), {"names": list(value)})
    if isinstance(value, np.ndarray):
        body = ints(value.size) + value.astype(">f8").tobytes(order="F")
        return R(REAL, body, {"dim": list(value.shape)} if value.ndim > 1 else {})
    values = value if isinstance(value, list) else [value]
    kinds, count = {type(each) for each in values if each is not None}, ints(len(values))
    if kinds & {str, bytes}:
        return R(TEXT, count + b"".join(map(_char, values)))
    if float in kinds:
        packed = (NA_REAL if each is None else struct.pack(">d", each) for each in values)
        return R(REAL, count + b"".join(packed))
    whole = ints(*(NA_INTEGER if each is None else each for each in values))
    return R(INTEGER if int in kinds else LOGICAL, count + whole)


def r_list(*values):
    return R(LIST, ints(len(values)) + b"".join(map(_item, values)))


def _item(value):
    value = r(value)
    flags = value.kind | ("class" in value.attributes) << 8 | bool(value.attributes) << 9
    return ints(flags) + value.body + (_pairs(value.attributes) if value.attributes else b"")


def _pairs(members):
    tagged = (
        ints(PAIR | 1 << 10, SYMBOL) + _char(key) + _item(each) for key, each in members.items()
    )
    return b"".join(tagged) + ints(NULL)


def _untagged(*values):
    return b"".join(ints(PAIR) + _item(each) for each in values) + ints(NULL)


def _compact(form, kind, state):
    about = _untagged(R(SYMBOL, _char(form)), R(SYMBOL, _char("base")), kind)
    return R(ALTREP, about + state + ints(NULL))


def sequence(first, last):
    """first:last, as R 3.5 and later store it."""
    state = [abs(last - first) + 1.0, float(first), 1.0 if last >= first else -1.0]
    return _compact("compact_intseq", INTEGER, _item(state))


def as_character(numbers):
    """as.character(numbers), as R 3.5 and later store it."""
    return _compact("deferred_string", TEXT, ints(PAIR) + _item(numbers) + _item(0))


def factor(values):
    levels = sorted({each for each in values if each is not None})
    codes = [None if each is None else levels.index(each) + 1 for each in values]
    return r(codes, {"levels": levels, "class": "factor"})


def data_frame(columns, classes=(), row_names=None):
    rows = next((len(each) for each in columns.values() if isinstance(each, list)), 0)
    attributes = {"class": [*classes, "data.frame"], "row.names": row_names or [None, -rows]}
    if "data.table" in classes:
        attributes[".internal.selfref"] = R(EXTERNAL_POINTER, ints(NULL, NULL))
    return r(columns, attributes)


def s4(name, /, **slots):
    null = R(SYMBOL, _char("\x01NULL\x01"))
    filled = {key: null if each is None else each for key, each in slots.items()}
    return R(S4, b"", filled | {"class": r(name, {"package": "Slick"})})


def _file(prefix, body, packing, encoding):
    header = b"X\n" + ints(3, 0x40400, 0x30500, len(encoding)) + encoding.encode()
    return PACKERS[packing](prefix + header + body)


def rds(value, packing="gzip", encoding="UTF-8"):
    return _file(b"", _item(value), packing, encoding)


def rda(packing="gzip", **objects):
    return _file(b"RDX3\n", _pairs(objects), packing, "UTF-8")


def digits(*shape):
    """An array whose values spell their place, counting from 1: [2, 1, 3] holds 213."""
    places = np.indices(shape) + 1.0
    return sum(each * 10**power for power, each in enumerate(places[::-1]))


def flr_table():
    """An FLR performance table: two rules, two statistics, two iterations and a historical row."""
    return data_frame(
        {
            "statistic": factor(["C"] + ["C", "C", "SB", "SB"] * 2),
            "year": ["2020"] + ["2030"] * 8,
            "data": [90.0, 100.0, 110.0, 1.4, 1.6, 150.0, 170.0, 0.9, 1.1],
            "iter": ["1"] + ["1", "2"] * 4,
            "mp": [None] + ["low"] * 4 + ["high"] * 4,
        },
        ["data.table"],
    )


def chart(name, values, codes=("Yield", "Safety"), **slots):
    return s4(name, **{"Code": list(codes), "Value": values} | slots)


def slick_s4(**slots):
    """Two operating models, three rules and two indicators. Any slot can be replaced."""
    described = {
        "Label": {"es": ["Captura", "Seguridad"], "en": ["Mean <b>yield</b>", "P(SB>SB~lim~)"]},
        "Description": ["Mean **catch**", "SB<SBMSY and F>FMSY never"],
    }
    years = [2024.0, 2025.0, 2026.0, 2027.0]
    default = {
        "Title": {"es": "Merluza", "en": "Hake"},
        "MPs": s4("MPs", Code=["A", "B", "C"], Label=["Slow", "Medium", "Fast"], Description=""),
        "OMs": s4(
            "OMs",
            Factors=data_frame({"Factor": ["M", "M", "Set"], "Level": ["low", "high", "ref"]}),
            Design=data_frame({"M": ["low", "high"], "Set": ["ref", "ref"]}),
        ),
        "Boxplot": chart("Boxplot", digits(4, 2, 3, 2)),
        "Kobe": chart("Kobe", digits(4, 2, 3, 2, 2), Time=years[2:], Limit=None),
        "Quilt": chart("Quilt", digits(2, 3, 2), **described),
        "Spider": chart("Spider", digits(1, 3, 2)),
        "Timeseries": chart("Timeseries", digits(4, 2, 3, 2, 4), Time=years, TimeNow=2025.0),
        "Tradeoff": chart("Tradeoff", r([None], {"dim": [1]}), codes=()),
    }
    return s4("Slick", **default | slots)


def slick_list():
    """The older form, of the same size as `slick_s4`."""

    def part(values, **more):
        labels = r_list("Mean yield", "Stock safety")
        return {"Labels": labels, "Codes": ["Yield", "Safety"], "Values": values} | more

    members = {
        "name": "hake",
        "Perf": {
            "Det": part(digits(2, 3, 2)),
            "Stoch": part(digits(4, 2, 3, 2)),
            "Proj": part(digits(4, 2, 3, 2, 2), Times=[2026.0, 2027.0]),
        },
        "OM": {
            "Design": r([2, 1, 1, 2], {"dim": [2, 2]}),
            "Factor_Labels": ["Mortality", "Steepness"],
            "Codes": r_list(["M1", "M2"], ["h7", "h9"]),
        },
        "StateVar": part(digits(4, 2, 3, 2, 3), Times=[2025.0, 2026.0, 2027.0], TimeNow=2025.0),
        "MP": {"Labels": ["Slow", "Medium", "Fast"], "Codes": ["A", "B", "C"]},
        "Text": {"Title": "Hake "},
    }
    return r(members, {"class": "Slick"})
