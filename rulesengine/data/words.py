"""Text as people type it: what counts as the same word, as no value, and as true."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

_INVISIBLE = dict.fromkeys([0, 0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF])
_DASHES = dict.fromkeys([0x2010, 0x2011, 0x2012, 0x2013, 0x2014, 0x2212], "-")
_FILLER = re.compile(r"[\s_\u0300-\u036f]+|(?<=[a-z])[-.](?=\w)|(?<=\w)[-.](?=[a-z])|\.$")
_ESCAPED_FORMULA = re.compile(r"'+(?:\s*[=+\-@]|[\t\r])")
_NO_VALUE = frozenset(
    {"", ".", "..", "...", "-", "--", "---", "na", "n/a", "n.a.", "n.a", "#n/a", "#n/a n/a", "#na"}
    | {"<na>", "nan", "nat", "null", "none", "\\n", "nd", "n/d", "n.d.", "s/o", "s.o.", "missing"}
    | {"holiday", "bank holiday", "closed", "not available", "no data"}
    | {"férié", "jour férié", "non disponible"}
)
_TRUTHS = dict.fromkeys(("true", "t", "yes", "y", "1", "vrai", "oui"), 1.0) | dict.fromkeys(
    ("false", "f", "no", "n", "0", "faux", "non"), 0.0
)


def written(cell: Any) -> str:
    """A cell as text. A workbook holds the code 1 as the number 1.0."""
    if isinstance(cell, str):
        return cell
    if cell is None or cell != cell:
        return ""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def tidy(cell: Any) -> str:
    """With plain digits, spaces and minus signs, and nothing around it."""
    text = written(cell)
    if not (text.isascii() and text.isprintable()):
        # NFKC would turn a footnote's raised 1 into one more digit.
        text = re.sub(r"[²³¹⁰-₉①-⓿]", "^", text)
        text = unicodedata.normalize("NFKC", text).translate(_INVISIBLE | _DASHES)
    text = text.strip()
    return text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text


def fold(cell: Any) -> str:
    """What two spellings of one header or code share, whatever their case, spaces and accents."""
    return _FILLER.sub("", unicodedata.normalize("NFD", tidy(cell).casefold()))


def free_text(cell: Any) -> str:
    """An identifier or remark, changed as little as may be."""
    text = unicodedata.normalize("NFC", written(cell)).strip("\0").strip()
    return text[1:] if _ESCAPED_FORMULA.match(text) else text


def is_blank(cell: Any) -> bool:
    return not tidy(cell).strip("\x1a")  # old programs end a file with Ctrl-Z


def is_missing(cell: Any) -> bool:
    return tidy(cell).lower() in _NO_VALUE


def truth(cell: Any) -> float | None:
    if is_missing(cell):
        return None
    if fold(cell) not in _TRUTHS:
        raise ValueError("which is neither true nor false. Correct it.")
    return _TRUTHS[fold(cell)]


def closest(word: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    by_fold = {fold(other): other for other in known}
    found = difflib.get_close_matches(fold(word)[:100], by_fold, 1, likeness)
    return by_fold[found[0]] if found else None


def lookalike(word: str, known: Iterable[str]) -> str | None:
    """One so close that either is likely a slip for the other."""
    return closest(word, known, 0.88)


def suggestion(word: str, known: Iterable[str]) -> str:
    known = list(known)
    near = closest(word, known)
    return f"Did you mean '{near}'?" if near else f"Choose from: {', '.join(known)}."
