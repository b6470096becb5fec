"""Z3 in a process of its own, since it does not always heed its limits. A line in, a line out."""

import faulthandler
import json
import sys
from fractions import Fraction
from typing import Any

import z3

_SETBACKS = 2


def answer(
    context: Any, text: str, steps: int, thorough: bool, wishes: list[str], shown: list[list[str]]
) -> Any:
    """Where wishes clash, the later one gives way. `shown` holds names with their sorts."""
    solver = z3.SimpleSolver(ctx=context)
    solver.set("rlimit", steps, "arith.nl.nra", thorough)
    solver.from_string(text)
    kept, setbacks = [z3.Bool(name, context) for name in wishes], 0
    while (result := solver.check(*kept)) != z3.sat:
        if result == z3.unsat:
            core = {part.get_id() for part in solver.unsat_core()}
            if not core:
                return "impossible", []
            del kept[max(at for at, wish in enumerate(kept) if wish.get_id() in core)]
        elif kept and setbacks < _SETBACKS:
            kept, setbacks = kept[: len(kept) // 2], setbacks + 1
        else:
            return "unknown", []
    model = solver.model()
    values = (model.eval(getattr(z3, sort)(name, context), True) for name, sort in shown)
    return "possible", [str(_exact(value)) for value in values]


def _exact(value: Any) -> Fraction:
    if z3.is_bool(value):
        return Fraction(z3.is_true(value))
    if z3.is_algebraic_value(value):
        value = value.approx(20)
    return value.as_fraction() if z3.is_rational_value(value) else Fraction(0)


if __name__ == "__main__":
    fresh = z3.Context()
    print("ready", flush=True)
    for line in sys.stdin:
        seconds, *question = json.loads(line)
        faulthandler.dump_traceback_later(seconds, exit=True)  # ends the process, come what may
        print(json.dumps(answer(fresh, *question)), flush=True)
        faulthandler.cancel_dump_traceback_later()
        # So that no answer depends on earlier questions. It is made while the next is prepared.
        fresh = z3.Context()
