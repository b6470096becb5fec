"""Past a limit comes a clear refusal, within a cap on memory and processor time."""

import resource

import pytest

from tests.small_specs import PRICES, text_of

ALIASES = "notes:\n  a0: &a0 [x, x, x, x, x, x, x, x]\n" + "".join(
    f"  a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 8)}]\n" for n in range(1, 20)
)
DOUBLING = "formulas:\n  x: f40(1)\n  f0(v): v\n" + "".join(
    f"  f{n}(v): f{n - 1}(v) + f{n - 1}(v)\n" for n in range(1, 41)
)
CHAIN = "formulas:\n  x: f900\n  f0: 1\n" + "".join(
    f"  f{n}: f{n - 1} + 1\n" for n in range(1, 901)
)
CASES = {
    "size": ("# " + "x" * 2_000_000, "more than 1,000,000 bytes"),
    "yaml_depth": ("notes: " + "[" * 100_000, "30 levels"),
    "aliases": (ALIASES, "aliases included"),
    "brackets": ("formulas:\n  x: " + "(" * 2000 + "1" + ")" * 2000, "nested more than 60"),
    "length": ("formulas:\n  x: 1" + " + 1" * 9000, "5,000 characters"),
    "exponent": ("formulas:\n  x: 9 ^ 999999999", "exponent is larger"),
    "tower": ("formulas:\n  x: 9 ^ 9 ^ 9 ^ 9", "too large"),
    "number": ("formulas:\n  x: 1e999999999 %", "cannot be held"),
    "calls": (DOUBLING, "20,000 calls"),
    "chain": (CHAIN, "more than 100 deep"),
    "imports": ("use: [f0]", "More than 100 files"),
    "rows": (
        "formulas:\n  x: sum(sum(a * b for b in 1 .. 90000) for a in 1 .. 90000)",
        "One step of x would make 24,300,000,000 rows; the limit is 500,000,000",
    ),
}


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


@pytest.mark.parametrize("name", CASES)
def test_refusal(name, command, tmp_path):
    body, says = CASES[name]
    (tmp_path / "spec.yaml").write_text(text_of(body))
    (tmp_path / "prices.csv").write_text(PRICES)
    for number in range(200 * (name == "imports")):
        (tmp_path / f"f{number}.yaml").write_text(f"language: 1\nuse: [f{number + 1}]")
    done = command("run", "spec.yaml", "--data", ".", preexec_fn=capped)
    assert (done.returncode, done.stdout) == (2, "")
    assert says in done.stderr and len(done.stderr) < 5000
