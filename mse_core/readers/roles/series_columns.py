"""What the columns of a catch or CPUE table are, judged by the words in their names."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

Kind = Literal["catch", "cpue", "effort"]


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


YEAR = _set("year years yr fyear fishyear fishingyear yy ano anio annee jahr")
TOTAL = _set("total totals all sum annual combined overall")
STOCK = _set("stock species")
PART = _set(
    "season seas quarter qtr month period semester half step sector fleet fishery gear method "
    "area region zone country flag source type series name"
)
RESULTS = _set("rule mp hcr om iter iteration sim replicate scenario statistic indicator")

_CATCH = _set(
    "catch catches landings landing landed yield harvest removals discards captura capturas "
    "capture captures fang"
)
_SECTOR = _set("commercial comm recreational rec customary illegal artisanal industrial total")
_NOT_CATCH = _set("per biomass ssb weight price")
_CPUE = _set("cpue lpue")
_INDEX = _set("index indices abundance survey")
_EFFORT = _set("effort potlifts lifts hooks tows hours days esfuerzo")
_RAW = _set("raw nominal unstandardised unstandardized arithmetic geom")
_ASIDE = _set(
    "cv se sd sigma stdev error var variance lower upper low high lo hi lcl ucl ci log ln "
    "tac tacc quota limit records n fitted predicted cumulative percent note notes comment comments"
)
_UNITS = {
    "t": "t", "mt": "t", "tonnes": "t", "tons": "t",
    "kg": "kg", "kt": "kt", "lb": "lb", "lbs": "lb",
}  # fmt: skip


def words(name: object) -> list[str]:
    """'CommCatch_2 (t)' gives comm, catch, 2 and t."""
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", str(name)) if not unicodedata.combining(c)
    )
    return re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).lower())


def named(columns: Iterable[str], vocabulary: frozenset[str]) -> list[str]:
    return [name for name in columns if vocabulary.intersection(words(name))]


def bare(name: str) -> list[str]:
    """A name's words without its unit."""
    return [word for word in words(re.sub(r"[(\[].*", "", name)) if word not in _UNITS]


def is_aside(name: str) -> bool:
    """Errors, bounds, quotas and remarks, which stand beside a series but are not one."""
    return bool(_ASIDE.intersection(bare(name)))


def unit_of(name: str) -> str | None:
    found = words(name)
    unit = next((_UNITS[word] for word in found if word in _UNITS), None)
    return "kt" if unit == "t" and {"000", "1000", "thousand"} & set(found) else unit


def year_column(columns: Iterable[str]) -> str | None:
    names = list(columns)
    found = named(names, YEAR) or [name for name in names if bare(name) in (["season"], ["time"])]
    return min(found, key=lambda name: len(bare(name)), default=None)


def kind_of(name: str) -> Kind | None:
    found, text = set(bare(name)), " ".join(bare(name))
    if is_aside(name):
        return None
    is_rate = "/" in re.sub(r"[(\[].*", "", name) or found & {"rate", "rates", "per"}
    if _CPUE.intersection(words(name)) or found & _INDEX or text == "catchrate":
        return "cpue"
    if is_rate:
        return "cpue" if found & {"catch", "landings"} or unit_of(name) else None
    if found & _CATCH or text.endswith("catch"):
        return "catch"
    return "effort" if found & _EFFORT else None


def columns_of(columns: Iterable[str], kind: Kind) -> list[str]:
    """The columns that make up one series. A total or a plainly named column stands alone."""
    names = [name for name in columns if not is_aside(name)]
    found = [name for name in names if kind_of(name) == kind]
    if kind == "cpue":
        found = named(found, _CPUE) or found
        found = [name for name in found if name not in named(found, _RAW)] or found
    if kind == "catch":
        unnamed = [name for name in names if kind_of(name) is None]
        in_weight = [name for name in unnamed if unit_of(name) and not named([name], _NOT_CATCH)]
        sectors = [name for name in unnamed if bare(name) and _SECTOR.issuperset(bare(name))]
        found = list(dict.fromkeys([*found, *sectors, *(() if found else in_weight)]))
    return named(found, TOTAL)[:1] or [name for name in found if bare(name) == [kind]] or found
