"""Real and complex roots of one polynomial, and roots in radicals, against FLINT's certified enclosures."""
import re
from collections.abc import Callable
from random import Random

from flint import acb, arb, ctx, fmpq, fmpq_mpoly, fmpq_poly

from polynomials import RING, polynomial, product
from programs import Case

ctx.prec = 400
DIGITS = 20


def nonzero_input(random: Random) -> fmpq_mpoly:
    x = RING.gen(0)
    given = product(random, 1, 3) if random.random() < 0.6 else polynomial(random, 1, 20, 8)
    if random.random() < 0.15:
        given = given * (x - 1) ** 2 + random.choice([-1, 1]) * fmpq(1, 10 ** random.randint(5, 40))
    return given if given.degrees()[0] > 0 else nonzero_input(random)


def all_roots(given: fmpq_mpoly) -> list[acb]:
    coefficients = given.to_dict()
    dense = fmpq_poly([coefficients.get((power, 0, 0), 0) for power in range(given.degrees()[0] + 1)])
    return [root for root, multiplicity in dense.complex_roots() for _ in range(multiplicity)]


def parse_floats(text: str) -> list[acb]:
    code = re.sub(r"[\d.]+(e-?\d+)?", r"number('\g<0>')", text)
    return eval(code, {"__builtins__": {}, "number": lambda digits: acb(arb(digits)), "I": acb(0, 1)})


def matches(output: str, expected: list[acb]) -> bool:
    """The same numbers in any order, each right to its last digit."""
    found = parse_floats(output)
    for root in expected:
        near = [value for value in found if not abs(value - root) > abs(root) * arb(10) ** (1 - DIGITS)]
        if not near:
            return False
        found.pop(next(index for index, value in enumerate(found) if value is near[0]))
    return not found


def family(code: str, is_kept: Callable[[acb], bool]) -> Callable[[Random, int], list[Case]]:
    def case(random: Random) -> Case:
        given = nonzero_input(random)
        expected = [root for root in all_roots(given) if is_kept(root)]
        return Case(f"(proc() Digits := {DIGITS}; {code.format(given)} end)()", lambda output: matches(output, expected))

    return lambda random, count: [case(random) for _ in range(count)]


FAMILIES = {
    "real-roots": family("[fsolve({}, x)]", lambda root: root.imag.is_zero()),
    "complex-roots": family("[fsolve({}, x, complex)]", lambda root: True),
    "radicals": family("evalf([solve({}, x)])", lambda root: True),
}
