"""Groebner bases, solutions and decompositions against Singular."""
from collections.abc import Callable
from random import Random

from polynomials import PRIMES, modulo, monic, parse, polynomial
from programs import Case, run_singular

ORDERS = {"tdeg(x, y, z)": "dp", "plex(x, y, z)": "lp", "grlex(x, y, z)": "Dp", "lexdeg([x], [y, z])": "(dp(1), dp(2))"}

PREAMBLE = """LIB "primdec.lib"; LIB "rootsmr.lib";
proc listed(ideal J) { return("[" + string(simplify(std(J), 2)) + "]"); }
proc each(list L) {
  string text = "["; int k;
  for (k = 1; k <= size(L); k++) { if (dim(std(L[k])) >= 0) { text = text + listed(L[k]) + ","; } }
  return(text + "]");
}
proc primes(list L) { list P; int k; for (k = 1; k <= size(L); k++) { P[k] = L[k][2]; } return(P); }
proc counts(ideal J) {
  J = std(J);
  if (dim(J) > 0) { return("infinite"); }
  if (dim(J) < 0) { return("[0,0,0,0]"); }
  J = std(radical(J));
  return("[" + string(intvec(vdim(J), nrRootsDeterm(J), vdim(J), nrRootsDeterm(J))) + "]");
}"""


def system(random: Random, size: int, is_tame: bool) -> str:
    """Products and squares among the equations make components and multiple solutions."""
    def equation() -> str:
        first, second = (polynomial(random, 3, 2, 4, is_tame) for _ in range(2))
        return str(random.choice([first, first + second, first + second, first * polynomial(random, 3, 1, 2, is_tame), first**2]))

    return ", ".join(equation() for _ in range(size))


def in_singular(equations: str, statement: str, characteristic: int = 0, order: str = "dp") -> str:
    """Singular reads a quotient of two small integers as an integer, so they go in as numbers."""
    exact = equations.replace("/", "*number(1)/")
    return f"ring R = {characteristic}, (x, y, z), {order}; short = 0; ideal J = {exact}; print({statement});"


def normalised(basis: list, prime: int = 0) -> list[str]:
    return sorted(str(monic(modulo(element, prime) if prime else element)) for element in basis if element != 0)


def paired(inputs: list[tuple[str, str, Callable[[str, str], bool]]]) -> list[Case]:
    """Leaves out the inputs on which Singular gives no answer."""
    expected = run_singular(PREAMBLE, [theirs for _, theirs, _ in inputs])
    answered = [(entry, text) for entry, text in zip(inputs, expected) if not text.startswith("error")]
    return [Case(ours, lambda output, text=text, agrees=agrees: agrees(output, text)) for (ours, _, agrees), text in answered]


def bases(random: Random, count: int) -> list[Case]:
    inputs = []
    for _ in range(count):
        prime = random.choice(PRIMES) if random.random() < 0.4 else 0
        equations, order = system(random, random.randint(1, 4), is_tame=prime > 0), random.choice(list(ORDERS))
        ours = f"gbasis([{equations}], {order}{f', modulus = {prime}' if prime else ''})"
        agrees = lambda a, b, prime=prime: normalised(parse(a), prime) == normalised(parse(b), prime)
        inputs.append((ours, in_singular(equations, "listed(J)", prime, ORDERS[order]), agrees))
    return paired(inputs)


def solutions(random: Random, count: int) -> list[Case]:
    ours = """(proc(F, V) if count_solutions(F, V) = infinity then infinite
        else [count_solutions(F, V), count_real(F, V), nops(solve(F, V)), nops(realsolve(F, V))] fi end)([{}], [x, y, z])"""
    systems = [system(random, random.choice([3, 3, 3, 4]), is_tame=random.random() < 0.7) for _ in range(count)]
    agrees = lambda a, b: a.replace(" ", "") == b
    return paired([(" ".join(ours.split()).format(equations), in_singular(equations, "counts(J)"), agrees) for equations in systems])


def decompositions(random: Random, count: int) -> list[Case]:
    tasks = [
        ("map(gbasis, minimal_primes({}))", "each(minAssGTZ(J))"),
        ("map(Q -> gbasis(radical(Q)), primary_decomposition({}))", "each(primes(primdecGTZ(J)))"),
        ("[gbasis(radical({}))]", '"[" + listed(radical(J)) + "]"'),
    ]
    agrees = lambda a, b: sorted(map(normalised, parse(a))) == sorted(map(normalised, parse(b)))
    inputs = []
    for _ in range(count):
        equations, (ours, theirs) = system(random, random.randint(1, 3), is_tame=random.random() < 0.8), random.choice(tasks)
        inputs.append((ours.format(f"ideal([{equations}], [x, y, z])"), in_singular(equations, theirs), agrees))
    return paired(inputs)


FAMILIES = {"gbasis": bases, "solve": solutions, "decomposition": decompositions}
