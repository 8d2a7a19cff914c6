"""Compares the emitted Rust, C, Fortran and NumPy with exact evaluation at random points."""

import ast
import random
import re
import sys
import tomllib
from fractions import Fraction
from pathlib import Path

import drivers
from cases import all_cases, stencil
from drivers import Case
from exact import Value, evaluate

POINTS = 4
# Relative to the sum of the magnitudes of a polynomial's terms.
TOLERANCE = 1e-14
FILES = {"rust": "{}.rs", "c": "{}.h", "fortran": "{}.f90", "python": "{}_kernel.py"}


def prepare(name: str, file: str, work: Path, rng: random.Random) -> Case:
    """Emits the kernels. Their inputs are read from a header, which puts it to the test too."""
    for language, pattern in FILES.items():
        code = stencil("emit", "-", "--to", language, "--name", name, text=file)
        (work / pattern.format(name)).write_text(code)
    module = ast.parse((work / FILES["python"].format(name)).read_text())
    header = " ".join((ast.get_docstring(module) or "").split())

    counts = re.findall(r"(\d+) operations a node .*? and (\d+) that", header)
    operations = sum(
        isinstance(node, ast.BinOp | ast.UnaryOp)
        for function in module.body
        if isinstance(function, ast.FunctionDef)
        for node in ast.walk(function)
    )
    assert operations == sum(int(each) + int(once) for each, once in counts), name

    renamed = dict(re.findall(r"(\S+) is (\w+)[;.]", header.partition("In code:")[2]))
    weights, rhs = (
        {
            label: renamed.get(label, label)
            for label in labels.split()
            if labels != "none"
        }
        for labels in re.findall(r"Inputs: (.*?)\.", header)
    )
    # With h near 1, an error in a high power of h is as plain as one in a low power.
    points = [
        {label: rng.choice([-1, 1]) * rng.uniform(0.5, 2) for label in weights | rhs}
        | {"h": rng.uniform(0.5, 2)}
        for _ in range(POINTS)
    ]
    return Case(name, file, weights, rhs, points)


def expected(case: Case) -> list[Value]:
    """What a driver should give for the case."""
    results = [evaluate(case.file, point) for point in case.points]
    nodes = sorted(results[0][0])
    integers = [
        tomllib.loads(case.file)["order"],
        *(step for node in nodes for step in node),
    ]
    values = [Value(Fraction(integer), Fraction(0)) for integer in integers]
    for weights, rhs in results:
        values += [*(weights[node] for node in nodes), rhs]
    return values


def main(work: Path) -> None:
    work.mkdir(parents=True)
    rng = random.Random(2603)
    cases = [prepare(name, file, work, rng) for name, file in all_cases().items()]
    wanted = [(case.name, value) for case in cases for value in expected(case)]
    outputs = []
    for driver in [drivers.rust, drivers.c, drivers.fortran, drivers.python]:
        outputs.append(driver(cases, work))
        worst = 0.0
        for got, (name, (exact, size)) in zip(outputs[-1], wanted, strict=True):
            error = abs(Fraction(float(got)) - exact)
            assert error <= TOLERANCE * size, (driver.__name__, name, got, float(exact))
            worst = max(worst, float(error / (size or 1)))
        print(
            f"{driver.__name__}: {len(cases)} stencils, largest relative error {worst:.1e}"
        )
    assert all(output == outputs[0] for output in outputs), (
        "the languages round differently"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
