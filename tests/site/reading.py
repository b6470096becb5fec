"""Pages and formulas as plain text, for assertions."""

from html.parser import HTMLParser

# What stands between an element's children, each of which is put in braces.
_BETWEEN = {"msub": "_", "msup": "^", "mfrac": "/", "munder": "_", "msubsup": "_^"}
_EMPTY = {"meta", "link", "dt", "dd", "td", "th", "tr", "li", "tbody"}  # or never closed


class _Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [[]]

    def handle_starttag(self, tag, attributes):
        if tag in _EMPTY:
            self.open[-1].append(" ")
        else:
            self.open.append([" | " * (dict(attributes).get("class") == "case")])

    def handle_data(self, data):
        self.open[-1].append(data)

    def handle_endtag(self, tag):
        if tag in _EMPTY:
            return
        lead, *parts = self.open.pop()
        text = "".join(parts)
        if tag in _BETWEEN:
            first = f"{{{parts[0]}}}" if tag == "mfrac" else parts[0]
            text = first + "".join(
                f"{s}{{{p}}}" for s, p in zip(_BETWEEN[tag], parts[1:], strict=True)
            )
        self.open[-1].append(lead + (f"√{{{text}}}" if tag == "msqrt" else text))


def plain(html):
    """Fractions and scripts come out much as in TeX, and each case after a bar."""
    reader = _Reader()
    reader.feed(html.decode() if isinstance(html, bytes) else str(html))
    return " ".join("".join(part for parts in reader.open for part in parts).split())
