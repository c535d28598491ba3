#!/usr/bin/env python3
"""Compares elim with FLINT, PARI and Singular on seeded random inputs that favour the degenerate.

Needs python-flint, gp and Singular. Prints each disagreement as a line of elim, and exits 1 if there is one.
"""
import argparse
import random
import sys

import algebra
import ideals
import roots
from programs import Case, run_elim

FAMILIES = {**algebra.FAMILIES, **roots.FAMILIES, **ideals.FAMILIES}


def disagreement(case: Case, output: str) -> str | None:
    if output.startswith("error"):
        return output
    try:
        return None if case.agrees(output) else f"gave {output[:300]}"
    except (SyntaxError, NameError, TypeError, ValueError) as error:
        return f"gave {output[:300]}, which could not be read: {error}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=f"among {', '.join(FAMILIES)}; all by default")
    parser.add_argument("--elim", default="target/release/elim", help="the binary to test")
    parser.add_argument("--count", type=int, default=1000, help="inputs for each family")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if unknown := set(options.families) - set(FAMILIES):
        parser.error(f"no such family: {', '.join(unknown)}")
    faults = 0
    for name in options.families or FAMILIES:
        cases = FAMILIES[name](random.Random(f"{name} {options.seed}"), options.count)
        outputs = run_elim(options.elim, [case.code for case in cases])
        found = [(case, reason) for case, output in zip(cases, outputs) if (reason := disagreement(case, output))]
        for case, reason in found:
            print(f"{case.code};  # {reason}")
        print(f"{name}: {len(cases)} inputs, {len(found)} disagreements", flush=True)
        faults += len(found)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
