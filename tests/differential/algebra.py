"""gcd, factors, resultants and determinants against FLINT and PARI."""
from random import Random

from polynomials import PRIMES, modulo, monic, parse, polynomial, product
from programs import Case, run_pari


def gcd_case(random: Random) -> Case:
    prime = random.choice(PRIMES) if random.random() < 0.4 else None
    variables = random.randint(1, 3)
    common, a, b = (product(random, variables, 2, is_tame=prime is not None) for _ in range(3))
    a, b = a * common, b * common
    if prime is None:
        return Case(f"gcd({a}, {b})", lambda output: monic(parse(output)) == a.gcd(b))
    expected = modulo(a, prime).gcd(modulo(b, prime))
    return Case(f"gcd({a}, {b}, modulus = {prime})", lambda output: monic(modulo(parse(output), prime)) == expected)


def factor_case(random: Random) -> Case:
    prime = random.choice(PRIMES) if random.random() < 0.4 else None
    given = product(random, random.randint(1, 3), 4, is_tame=prime is not None)
    image = (lambda value: value) if prime is None else (lambda value: modulo(value, prime))

    def agrees(output: str) -> bool:
        constant, pairs = parse(output)
        pairs = [(image(base), int(str(multiplicity))) for base, multiplicity in pairs]
        rebuilt = image(constant)
        for base, multiplicity in pairs:
            rebuilt *= base**multiplicity
        expected = image(given).factor()[1] if image(given) != 0 else []
        listed = lambda pairs: sorted((str(monic(base)), int(multiplicity)) for base, multiplicity in pairs)
        return rebuilt == image(given) and listed(pairs) == listed(expected)

    return Case(f"factors({given}{'' if prime is None else f', modulus = {prime}'})", agrees)


def against_pari(pairs: list[tuple[str, str]]) -> list[Case]:
    expected = run_pari([theirs for _, theirs in pairs])
    return [Case(ours, lambda output, text=text: parse(output) == parse(text)) for (ours, _), text in zip(pairs, expected)]


def resultants(random: Random, count: int) -> list[Case]:
    pairs = []
    for _ in range(count):
        variables = random.randint(1, 3)
        common = polynomial(random, variables, 1, 2) if random.random() < 0.1 else 1
        f, g = (common * polynomial(random, variables, 6, 6) for _ in range(2))
        if f.degrees()[0] > 0 and random.random() < 0.3:
            pairs.append((f"discrim({f}, x)", f"poldisc({f}, x)"))
        else:
            pairs.append((f"resultant({f}, {g}, x)", f"polresultant({f}, {g}, x)"))
    return against_pari(pairs)


def determinants(random: Random, count: int) -> list[Case]:
    pairs = []
    for _ in range(count):
        size, degree = random.randint(2, 5), random.randint(0, 2)
        rows = [[str(polynomial(random, 2, degree, 2) * random.choice([0, 1, 1])) for _ in range(size)] for _ in range(size)]
        if random.random() < 0.1:
            rows[-1] = rows[0]
        ours = f"matrix([{', '.join('[' + ', '.join(row) + ']' for row in rows)}])"
        theirs = f"[{'; '.join(', '.join(row) for row in rows)}]"
        if random.random() < 0.5:
            pairs.append((f"det({ours})", f"matdet({theirs})"))
        else:
            pairs.append((f"charpoly({ours}, z)", f"matdet(z*matid({size}) - {theirs})"))
    return against_pari(pairs)


FAMILIES = {
    "gcd": lambda random, count: [gcd_case(random) for _ in range(count)],
    "factor": lambda random, count: [factor_case(random) for _ in range(count)],
    "resultant": resultants,
    "determinant": determinants,
}
