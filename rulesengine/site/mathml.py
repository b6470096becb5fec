"""MathML in pieces, between which a line may break.

Browsers do not break a `<math>` element. So a long formula is a run of short ones, and flows like
text at any width. Widths are estimates in em; they decide only where breaks are allowed.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup, escape

KEPT_WHOLE = 13.0  # what is narrower fits a phone, and is never broken
SCRIPT = 0.72  # the size of a subscript
_FITS_ANYWHERE = 15


@dataclass(frozen=True)
class Piece:
    xml: str
    width: float
    tall: bool = False
    breaks: bool = False  # a line may begin with it
    html: str = ""  # a form that can wrap inside, for use outside fractions and scripts


Math = list[Piece]


def width(math: Math) -> float:
    return sum(piece.width for piece in math)


def is_tall(math: Math) -> bool:
    return any(piece.tall for piece in math)


def one(math: Math) -> str:
    """A single element."""
    inner = "".join(piece.xml for piece in math)
    return inner if len(math) == 1 else f"<mrow>{inner}</mrow>"


def token(tag: str, text: str, href: str | None = None, style: str = "") -> Math:
    inner = f'<a href="{escape(href)}">{escape(text)}</a>' if href else escape(text)
    if tag == "mi" and not href and len(text) > 1:  # so that subscripts are level with a link's
        inner = f"<span>{inner}</span>"
    opening = f'{tag} class="{style}"' if style else tag
    size = sum(0.72 if c.isupper() else 0.3 if c in "ijlt.,: \xa0" else 0.54 for c in text)
    return [Piece(f"<{opening}>{inner}</{tag}>", size)]


def operator(sign: str, *, tight: bool = False) -> Math:
    if tight:
        return [Piece(f'<mo lspace="0" rspace="0">{escape(sign)}</mo>', 0.7)]
    return [Piece(f"<mo>{escape(sign)}</mo>", 1.3, breaks=True)]


def words(text: str) -> Math:
    """Words that join the parts of a formula. Spaces at either end are kept."""
    size = 0.43 * len(text)
    xml = f'<mtext class="w">{escape(text.replace(" ", chr(0xA0)))}</mtext>'
    return [Piece(xml, size, html=f'<span class="w">{escape(text)}</span>')]


def joined(parts: Iterable[Math], between: Math) -> Math:
    return [piece for at, part in enumerate(parts) for piece in (between if at else []) + part]


def listed(parts: Iterable[Math]) -> Math:
    broken = ([replace(part[0], breaks=at > 0), *part[1:]] for at, part in enumerate(parts))
    return joined(broken, [Piece("<mo>,</mo>", 0.45)])


def kept_whole(math: Math) -> Math:
    if width(math) > KEPT_WHOLE or len(math) == 1 or any(piece.html for piece in math):
        return math
    return [Piece(one(math), width(math), is_tall(math))]


def fenced(math: Math, fences: str = "()") -> Math:
    tall = is_tall(math)
    whole = width(math) <= KEPT_WHOLE and not any(piece.html for piece in math)
    # A fence that may end up on another line than its content has nothing to stretch to.
    size = ' stretchy="false"' if not tall else "" if whole else ' minsize="2.2em" maxsize="2.2em"'
    size += ' lspace="0" rspace="0"' * (fences == "||")
    left, right = (f"<mo{size}>{fence}</mo>" for fence in fences)
    if whole:
        return [Piece(f"<mrow>{left}{one(math)}{right}</mrow>", width(math) + 0.9, tall)]
    return [Piece(left, 0.45, tall), *math, Piece(right, 0.45, tall)]


def scripted(base: Math, below: Math | None = None, above: Math | None = None) -> Math:
    scripts = [script for script in (below, above) if script]
    if not scripts:
        return base
    tag = "m" + "sub" * bool(below) + "sup" * bool(above)
    xml = f"<{tag}>{one(base)}{''.join(map(one, scripts))}</{tag}>"
    return [Piece(xml, width(base) + SCRIPT * max(map(width, scripts)), is_tall(base))]


def fraction(above: Math, below: Math) -> Math:
    size = max(width(above), width(below)) + 0.3
    return [Piece(f"<mfrac>{one(above)}{one(below)}</mfrac>", size, tall=True)]


def root(math: Math) -> Math:
    return [Piece(f"<msqrt>{one(math)}</msqrt>", width(math) + 1, is_tall(math))]


def big(sign: str, below: Math) -> Math:
    xml = f"<munder><mo>{sign}</mo>{one(below)}</munder>"
    return [Piece(xml, max(1.5, SCRIPT * width(below)) + 0.3, tall=True)]


def braced(rows: Sequence[tuple[Math, Math, str]]) -> Math:
    """Cases, each a value, its condition and its number in the source."""
    cells = "".join(f"<mtr><mtd>{one(v)}</mtd><mtd>{one(c)}</mtd></mtr>" for v, c, _ in rows)
    lines = "".join(
        f'<span class="case"><span>{_flowing(value)}</span><span>{_flowing(condition)}</span>'
        + (f'<span class="case-ref">[{escape(ref)}]</span>' if ref else "")
        + "</span>"
        for value, condition, ref in rows
    )
    html = (
        '<span class="cases"><span class="brace" aria-hidden="true"><i></i><i></i></span>'
        f'<span class="case-list">{lines}</span></span>'
    )
    size = max(width(value) + width(condition) for value, condition, _ in rows) + 2
    return [Piece(f"<mrow><mo>{{</mo><mtable>{cells}</mtable></mrow>", size, True, html=html)]


def highlighted(math: Math) -> Math:
    return [
        replace(
            piece,
            xml=f'<mrow class="marked">{piece.xml}</mrow>',
            html=piece.html and f'<span class="marked">{piece.html}</span>',
        )
        for piece in math
    ]


def _chunks(math: Math) -> list[Math]:
    chunks: list[Math] = []
    for piece in math:
        if not chunks or piece.breaks or piece.html or chunks[-1][-1].html:
            chunks.append([])
        chunks[-1].append(piece)
    return chunks


def _flowing(math: Math) -> str:
    def element(chunk: Math) -> str:
        if chunk[0].html:
            return chunk[0].html
        xml = "".join(piece.xml for piece in chunk)
        if chunk[0].breaks:  # or a leading minus would be spaced as a sign
            first = chunk[0].xml
            if first.removeprefix('<mrow class="marked">').startswith("<mo>"):
                xml = first.replace("<mo>", '<mo form="infix">', 1) + xml[len(first) :]
        # The style sheet shrinks what cannot be broken until it fits.
        wide = f' style="--em:{width(chunk):.0f}"' if width(chunk) > _FITS_ANYWHERE else ""
        return f"<math{wide}>{xml}</math>"

    return "".join(map(element, _chunks(math)))


def as_html(math: Math, left: Math | None = None, *, condition: bool = False) -> Markup:
    """With `left`, an equation whose further lines hang beside it."""
    if left is None:
        return Markup(f'<span class="math">{_flowing(math)}</span>')
    sign = words(" holds if ") if condition else [Piece('<mo form="infix">=</mo>', 1.3)]
    head = _flowing(left + sign)
    kind = "math equation" + " by-cases" * ('class="cases"' in math[0].html and len(math) == 1)
    kind += " short" * (width(math) < _FITS_ANYWHERE + 4)
    return Markup(f'<span class="{kind}"><span>{head}</span><span>{_flowing(math)}</span></span>')
