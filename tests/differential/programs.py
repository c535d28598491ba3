"""Runs many inputs through one process of elim or of a peer."""
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass

BATCH = 50
BATCH_SECONDS = 60


@dataclass
class Case:
    """An expression for elim, and the test of what it prints."""

    code: str
    agrees: Callable[[str], bool]


def run_batches(command: list[str], preamble: str, statements: list[str]) -> list[str]:
    """One line of output for each statement. One that fails or hangs gets a line that starts with `error`."""
    lines: list[str] = []
    while len(lines) < len(statements):
        batch = statements[len(lines) : len(lines) + BATCH]
        with tempfile.NamedTemporaryFile("w", suffix=".cas") as script:
            script.write("\n".join([preamble, *batch, ""]))
            script.flush()
            try:
                done = subprocess.run([*command, script.name], stdin=subprocess.DEVNULL, capture_output=True, timeout=BATCH_SECONDS)
                output, failure = done.stdout, done.stderr.decode()
            except subprocess.TimeoutExpired as expired:
                output, failure = expired.stdout or b"", "no answer in time"
        answered = output.decode().splitlines()[: len(batch)]
        lines += answered
        if len(answered) < len(batch):
            causes = [line for line in failure.splitlines() if "error" in line.lower()]
            lines.append(f"error: {(causes or [failure])[-1]}")
    return lines


def run_elim(binary: str, expressions: list[str]) -> list[str]:
    return run_batches([binary], "", [f"{expression};" for expression in expressions])


def run_pari(expressions: list[str]) -> list[str]:
    statements = [f"print({expression});" for expression in expressions]
    return run_batches(["gp", "-q", "-f", "-s", "512M"], "default(realprecision, 200);", statements)


def run_singular(preamble: str, statements: list[str]) -> list[str]:
    return run_batches(["Singular", "-q", "--no-warn", "-t"], f"option(noredefine); option(redSB); {preamble}", statements)
