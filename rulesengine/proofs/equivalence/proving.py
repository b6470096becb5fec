"""Whether two expressions give the same value, lack one alike, and stop and record alike.

Names that both sides define are taken to agree, since each is compared in its turn: by induction
over days, and over the order of formulas within a day, all agree if every pair is proved.
"""

from dataclasses import dataclass

from rulesengine.language import tree
from rulesengine.proofs.equivalence.meanings import Atoms, TooLarge
from rulesengine.proofs.equivalence.pairing import Pairing, names_in
from rulesengine.proofs.equivalence.reading import Reader
from rulesengine.runtime.depth import deep_stack

_ROUNDS = 6


@dataclass(frozen=True)
class Written:
    """An expression, with the table and the arguments that give its variables their meaning."""

    node: tree.Expr
    table: str = ""
    arguments: tuple[str, ...] = ()
    is_message: bool = False


def is_untouched(pairing: Pairing, old: Written, new: Written) -> bool:
    """The same text, in which every name plays the same part."""
    return (
        old == new
        and _rows(pairing, 0, old) == _rows(pairing, 1, new)
        and not (pairing.disputed & {*names_in(old.node)})
    )


def _rows(pairing: Pairing, side: int, written: Written) -> dict[str, str]:
    rules = (pairing.old, pairing.new)[side]
    return {table.rows.variable: table.name for table in rules.lineage(written.table)}


def prove_same(pairing: Pairing, old: Written, new: Written) -> bool:
    """False means only that no proof was found."""
    if is_untouched(pairing, old, new):
        return True
    unfold: set[str] = set()
    widened = False
    try:
        with deep_stack():
            for _ in range(_ROUNDS):
                atoms = Atoms()
                before, after = (Reader(pairing, side, atoms, unfold) for side in (0, 1))
                if _key(before, old) == _key(after, new):
                    return True
                # First open what only one side mentions, then the rest for what is known of it.
                lone = before.met ^ after.met
                if not lone and (widened or not before.met):
                    break
                widened |= not lone
                unfold |= lone or before.met
    except (TooLarge, RecursionError):
        pass
    return False


def _key(reader: Reader, written: Written) -> object:
    read = reader.message if written.is_message else reader.read
    return read(written.node, reader.scope(written.table, written.arguments)).key()
