"""Random polynomials in x, y, z, and their way to and from text."""
import re
from random import Random
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, nmod_mpoly, nmod_mpoly_ctx

NAMES = ("x", "y", "z")
RING = fmpq_mpoly_ctx.get(NAMES, "lex")
PRIMES = [2, 2, 3, 5, 32003, 2**31 - 1]

# The first primes of the modular methods, which then divide a coefficient.
FIRST_PRIMES = [2147483647, 2147483629, 2147483587, 4611685941117976577, 4611685692009873409]


def coefficient(random: Random, is_tame: bool) -> fmpq:
    value = fmpq(random.choice([-1, 1]) * random.randint(1, 9))
    kind = 1 if is_tame else random.random()
    if kind < 0.08:
        return value * fmpq(10) ** random.randint(-40, 40)
    if kind < 0.16:
        return value * random.choice(FIRST_PRIMES) * random.choice([1, *FIRST_PRIMES])
    return value


def polynomial(random: Random, variables: int, degree: int, terms: int, is_tame: bool = False) -> fmpq_mpoly:
    """It may be zero or constant, and may leave out any variable."""
    total = RING.constant(0)
    for _ in range(0 if random.random() < 0.02 else random.randint(1, terms)):
        term = RING.constant(coefficient(random, is_tame))
        for _ in range(random.randint(0, degree)):
            term *= RING.gen(random.randrange(variables))
        total += term
    return total


def product(random: Random, variables: int, factors: int, is_tame: bool = False) -> fmpq_mpoly:
    """With repeated factors."""
    total = RING.constant(1)
    for _ in range(random.randint(1, factors)):
        total *= polynomial(random, variables, 3, 4, is_tame) ** random.choice([1, 1, 1, 2, 3])
    return total


def monic(value: Any) -> Any:
    return value / value.leading_coefficient() if value != 0 else value


def modulo(value: fmpq_mpoly, prime: int) -> nmod_mpoly:
    residues = {monomial: int(c.p) * pow(int(c.q), -1, prime) % prime for monomial, c in value.terms()}
    return nmod_mpoly_ctx.get(NAMES, modulus=prime, ordering="lex").from_dict(residues)


def parse(text: str) -> Any:
    """A polynomial, or nested lists of them, as elim or Singular prints it."""
    code = re.sub(r"(?<![\d^])\d+", r"constant(\g<0>)", text).replace("^", "**")
    return eval(code, {"__builtins__": {}, "constant": RING.constant, **dict(zip(NAMES, RING.gens()))})
