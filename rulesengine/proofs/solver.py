"""Z3, within limits. Terms reach it as SMT-LIB text in which every name is made up here."""

import atexit
import enum
import functools
import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import IO, Literal

from rulesengine.proofs.terms import Term, bare, below
from rulesengine.runtime.errors import RulesEngineError

Answer = Literal["possible", "impossible", "unknown"]

# Z3 counts its own steps, so that a limit on them gives the same answer on every machine. The
# limits on time are for the searches that it does not count.
STEPS = 400_000
SECONDS_EACH = 5
SECONDS_IN_ALL = 120
_MOST_LINES_FOR_NLSAT = 400  # Z3's complete method is the one that loses count
# Each question has a new context of many megabytes. Left alone, glibc hands that memory back to
# the system every time, and getting it again takes longer than most answers.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}


@dataclass(frozen=True)
class Limits:
    steps: int = STEPS  # for each question
    seconds: float = SECONDS_EACH
    deadline: float = field(default_factory=lambda: time.monotonic() + SECONDS_IN_ALL)

    @property
    def expired(self) -> bool:
        return time.monotonic() >= self.deadline


class Detail(enum.IntEnum):
    """How much Z3 is told. Each leaves more out than the one before, and so only allows more."""

    ALL = 0
    FLAT = 1  # each use of a function is an unknown of its own
    REAL = 2  # nothing need be a whole number
    LINEAR = 3  # only the sign of a product or ratio of unknowns is known


class Script:
    """Gives each term a name, and collects the lines that define the names."""

    def __init__(self, fixed: Mapping[Term, Term], detail: Detail = Detail.ALL) -> None:
        self.fixed, self.lines = fixed, list[str]()
        self._flat, self._real = detail >= Detail.FLAT, detail >= Detail.REAL
        self._linear = detail >= Detail.LINEAR
        self._names: dict[Term, str] = {}
        self._symbols: dict[object, str] = {}

    @property
    def text(self) -> str:
        return "\n".join(self.lines)

    def name(self, term: Term) -> str:
        name = self._names.get(term)
        if name is None:
            name = self._names[term] = self._define(self.fixed.get(term, term))
        return name

    def _define(self, term: Term) -> str:
        if (op := term.op) in ("truth", "number"):
            return _literal(term)
        known = self._names.get
        args = [] if self._flat and op == "apply" else [known(a) or self.name(a) for a in term.args]
        if op == "apply":
            text = self._symbol(term, len(args))
            text = f"({text} {' '.join(args)})" if args else text
            text = f"(to_real {text})" if self._sort_of(term) == "Int" else text
        elif op == "floor" and self._real:
            return self._some(f"(and (<= {{0}} {args[0]}) (< {args[0]} (+ {{0}} 1.0)))")
        elif op in ("*", "/") and self._linear and self._is_nonlinear(term):
            return self._signed(op, *args)
        elif op == "floor":
            text = f"(to_real (to_int {args[0]}))"
        else:
            text = f"({op} {' '.join(args)})"
        name = f"n{len(self.lines)}"
        self.lines.append(self._definition(name, term, text))
        return name

    def _definition(self, name: str, term: Term, text: str) -> str:
        return f"(define-fun {name} () {_sort(term)} {text})"

    def _assertion(self, text: str) -> str:
        return f"(assert {text})"

    def _is_nonlinear(self, term: Term) -> bool:
        varying = [self.fixed.get(arg, arg).op != "number" for arg in term.args]
        return all(varying) if term.op == "*" else varying[1]

    def _signed(self, op: str, a: str, b: str) -> str:
        zero = f"(= (= {{0}} 0.0) (or (= {a} 0.0) (= {b} 0.0)))"
        positive = (
            f"(= (> {{0}} 0.0) (or (and (> {a} 0.0) (> {b} 0.0)) (and (< {a} 0.0) (< {b} 0.0))))"
        )
        sign = f"(and {zero} {positive})"
        return self._some(sign if op == "*" else f"(or (= {b} 0.0) {sign})")

    def _some(self, condition: str) -> str:
        """Any number that satisfies a condition, in which it is {0}."""
        name = f"n{len(self.lines)}"
        self.lines.append(f"(declare-const {name} Real){self._assertion(condition.format(name))}")
        return name

    def _sort_of(self, term: Term) -> str:
        return _sort(term) if self._real else term.sort

    def _symbol(self, term: Term, arity: int) -> str:
        if (key := (term.about, arity) if arity else term) not in self._symbols:
            name = self._symbols[key] = f"f{len(self._symbols)}"
            self.lines.append(f"(declare-fun {name} ({'Real ' * arity}) {self._sort_of(term)})")
        return self._symbols[key]

    def require(self, terms: Sequence[Term]) -> None:
        for term in terms:
            name = self.name(bare(term))
            self.lines.append(self._assertion(name))

    def constant(self, term: Term) -> str:
        """A name by which a term's value can be asked for."""
        name, own = self.name(bare(term)), f"c{len(self.lines)}"
        same = self._assertion(f"(= {own} {name})")
        self.lines.append(f"(declare-const {own} {_sort(term)}){same}")
        return own


class _Nested(Script):
    """One assertion of nested `let`s, which Z3 reads faster.

    The form sways which values Z3 picks, so it serves only where the answer is yes or no.
    """

    def __init__(self, fixed: Mapping[Term, Term], detail: Detail) -> None:
        super().__init__(fixed, detail)
        self._lets, self._required = list[str](), list[str]()

    @property
    def text(self) -> str:
        body = f"{''.join(self._lets)}(and true {' '.join(self._required)}){')' * len(self._lets)}"
        return f"{''.join(self.lines)}(assert {body})"

    # Each leaves an empty line, since lines number the names and measure the question.

    def _definition(self, name: str, term: Term, text: str) -> str:
        self._lets.append(f"(let (({name} {text}))")
        return ""

    def _assertion(self, text: str) -> str:
        self._required.append(text)
        return ""


@functools.lru_cache(maxsize=4096)
def _literal(term: Term) -> str:
    if term.op == "truth":
        return "true" if term.about else "false"
    size = f"(/ {abs(term.about.numerator)}.0 {term.about.denominator}.0)"
    return f"(- {size})" if term.about < 0 else size


def _sort(term: Term) -> str:
    return "Bool" if term.sort == "Bool" else "Real"


class _Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._owner, self._greeted, self._lock = 0, False, threading.Lock()
        atexit.register(self._stop)

    def _stop(self) -> None:
        if self._process and self._owner == os.getpid():
            self._process.kill()
            self._process.communicate()
        self._process = None

    def start(self) -> None:
        if self._process is None or self._owner != os.getpid():  # a fork needs its own
            command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))]
            self._owner, self._greeted, pipe = os.getpid(), False, subprocess.PIPE
            self._process = subprocess.Popen(
                command,
                stdin=pipe,
                stdout=pipe,
                stderr=subprocess.DEVNULL,
                text=True,
                env={**_KEEP_MEMORY, **os.environ},
            )

    def _started(self) -> tuple[IO[str], IO[str]]:
        self.start()
        assert self._process and self._process.stdin and self._process.stdout
        if not self._greeted and not self._process.stdout.readline():
            self._stop()
            raise RulesEngineError("Z3 does not start. Install the package z3-solver again.")
        self._greeted = True
        return self._process.stdin, self._process.stdout

    def ask(self, question: str) -> str:
        """Empty where the time ran out."""
        with self._lock:
            reply = ""
            try:
                questions, replies = self._started()
                print(question, file=questions, flush=True)
                reply = replies.readline()
            except BrokenPipeError:
                pass
            finally:
                if not reply:
                    self._stop()
            return reply


_worker = _Worker()
start_solver = _worker.start  # so that Z3 loads while a spec is read
_ask = functools.lru_cache(maxsize=512)(_worker.ask)  # variants and revisions mostly ask the same


def _solve(
    script: Script, limits: Limits, wishes: Sequence[str] = (), shown: Sequence[Sequence[str]] = ()
) -> tuple[Answer, list[str]]:
    if limits.expired:
        return "unknown", []
    thorough = len(script.lines) <= _MOST_LINES_FOR_NLSAT
    question = [limits.seconds, script.text, limits.steps, thorough, wishes, shown]
    answer, values = json.loads(_ask(json.dumps(question)) or '["unknown", []]')
    return answer, values


def decide(
    terms: Sequence[Term], fixed: Mapping[Term, Term], limits: Limits, detail: Detail = Detail.ALL
) -> Answer:
    """Whether all the terms can be true at once."""
    script = _Nested(fixed, detail)
    script.require(terms)
    return _solve(script, limits)[0]


class Search:
    """Finds values for unknowns that satisfy some terms, and as many wishes as it can."""

    def __init__(self, terms: Sequence[Term], fixed: Mapping[Term, Term], limits: Limits) -> None:
        self.limits, self._script = limits, Script(fixed)
        self.shown: dict[Term, tuple[str, str]] = {}  # the unknowns that get values
        self._constant = functools.cache(self._script.constant)
        self.gave_up = False  # on the last question
        self._required: set[Term] = set()
        self._seen: set[Term] = set()
        self.require(terms)

    def show(self, terms: Sequence[Term]) -> None:
        for term in below(map(bare, terms), lambda part: part.args, self._seen):
            if term.op == "apply":
                self.shown[term] = self._constant(term), _sort(term)

    def require(self, terms: Sequence[Term]) -> None:
        new = [term for term in dict.fromkeys(terms) if term not in self._required]
        self._required.update(new)
        self._script.require(new)
        self.show(new)

    def solve(self, wishes: Sequence[Term]) -> dict[Term, Fraction] | None:
        """Where wishes clash, the later one gives way."""
        names = [self._constant(wish) for wish in dict.fromkeys(wishes)]
        answer, values = _solve(self._script, self.limits, names, [*self.shown.values()])
        self.gave_up = answer == "unknown"
        if answer != "possible":
            return None
        return dict(zip(self.shown, map(Fraction, values), strict=True))


def choices(
    terms: Sequence[Term], conditions: Sequence[Term], limits: Limits
) -> dict[Term, bool] | Answer:
    """One way for conditions to go, as far as signs and sums can tell; or why there is none."""
    script = Script({}, Detail.LINEAR)
    script.require(terms)
    shown = [(script.constant(condition), "Bool") for condition in conditions]
    answer, values = _solve(script, limits, (), shown)
    if answer != "possible":
        return answer
    return {bare(term): value == "1" for term, value in zip(conditions, values, strict=True)}
