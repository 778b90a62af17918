"""Find which encoding a text file is in."""

import codecs
import io
import re

from mse_core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp850", "mac_roman"]
_CODE_PAGES += ["cp932", "cp949", "gb18030", "big5"]
_SAMPLE = 100_000


def find_encoding(content: bytes, name: str, chosen: str | None, notes: list[str]) -> str:
    """An encoding in which all of `content` is valid. A byte-order mark outranks `chosen`."""
    marked = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    encoding = marked or chosen or _unmarked_utf16(content[:2000])
    _check_is_text(content, name, encoding or "latin-1")
    if _fault(content, encoding or "utf-8") is None:
        return encoding or "utf-8"
    if not encoding and _is_mostly_utf8(content[:_SAMPLE]):
        encoding = "utf-8"  # a code page would garble all the rest for the sake of a stray byte
    if encoding:
        raise InputError(
            f"{name}, line {_fault(content, encoding)}, is not valid {encoding}. "
            "Save the file as UTF-8, or name its encoding with --encoding."
        )
    return _code_page(content, name, notes)


def _unmarked_utf16(start: bytes) -> str | None:
    """Digits and delimiters have a zero byte in UTF-16, always on the same side."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(start: bytes) -> bool:
    text = start.decode("utf-8", "replace")
    return len(re.findall(r"[^\x00-\x7f\ufffd]", text)) > 2 * text.count("\ufffd")


def _check_is_text(content: bytes, name: str, encoding: str) -> None:
    try:
        start = io.TextIOWrapper(io.BytesIO(content[:4000]), encoding, "replace").read().lstrip()
    except (LookupError, ValueError):
        raise InputError(
            f"Unknown encoding '{encoding}' for {name}. Try utf-8, utf-16-le or cp1252."
        ) from None
    if re.search(r"[\x00-\x08]|^%PDF", start) or re.match(r'<[?!a-zA-Z]|[\[{]\s*["\[{]', start):
        raise InputError(
            f"{name} is not a table in a format that can be read. "
            "Give CSV or TSV text, a workbook (xlsx, xls, ods) or an R file."
        )


def _fault(content: bytes, encoding: str) -> int | None:
    """The first line that is not valid in `encoding`, if there is one."""
    decoder, line, step = codecs.getincrementaldecoder(encoding)(), 1, 1 << 20
    for start in range(0, len(content), step):
        try:
            text = decoder.decode(content[start : start + step], start + step >= len(content))
        except UnicodeDecodeError as error:
            return line + error.object[: error.start].count(b"\n")
        except UnicodeError:
            return line
        line += text.count("\n")
    return None


def _code_page(content: bytes, name: str, notes: list[str]) -> str:
    """Western text has lone accented letters, too few for statistics; other scripts have runs."""
    first = re.search(rb"[\x80-\xff]", content)
    start = content.rfind(b"\n", 0, first.start() if first else 0) + 1
    lines = content[start : start + _SAMPLE].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    candidates = ["cp1252", *_CODE_PAGES]
    if 2 * sum(run for run in runs if run > 2) > sum(runs) or _fault(content, "cp1252"):
        from charset_normalizer import from_bytes

        likely = from_bytes(sample, cp_isolation=_CODE_PAGES)
        candidates = [*(match.encoding for match in likely), *candidates]
    encoding = next(each for each in candidates if _fault(content, each) is None)
    words = re.split(r'[,;\t\n"]', sample.decode(encoding, "replace"))
    example = next((word for word in words if not word.isascii()), "")
    notes.append(
        f"{name} is not UTF-8, and was read as {encoding}. "
        f"If '{example.strip()[:40]}' looks wrong, name another with --encoding."
    )
    return encoding
