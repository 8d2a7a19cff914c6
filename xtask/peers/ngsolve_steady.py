"""Times NGSolve on a steady linear problem file with a manufactured solution.

    python ngsolve_steady.py PROBLEM REPEATS SETTINGS...

Each SETTINGS is ORDER,ELEMENTS,SOLVER,BONUS,THREADS, as in 10,4x3,umfpack,0,2: the polynomial order,
the quadrilaterals or hexahedra along each axis, one of SOLVERS, the change in the order of
quadrature, and the threads. For each it prints one line of JSON. Boundary values, assembly and
solve are timed; the mesh, the space, the formulas' compilation and the error are not.
"""

import json
import math
import sys
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ngsolve as ng
import numpy as np
from ngsolve.krylovspace import GMRes
from ngsolve.meshes import MakeStructured2DMesh, MakeStructured3DMesh

# The first two assemble with static condensation. "free" never assembles the operator.
SOLVERS = ("umfpack", "bddc", "free")
# Points along each axis at which the error is measured, by dimension.
SAMPLES = {2: 129, 3: 33}


@dataclass(frozen=True)
class Problem:
    """The formulas of a problem file, as coefficient functions."""

    ranges: list[list[float]]
    diffusion: Any
    velocity: Any
    reaction: Any
    exact: Any
    source: Any


def read_problem(path: Path) -> Problem:
    """Read a problem file of this project. Its formulas are run as Python."""
    file = tomllib.loads(path.read_text())
    axes = [axis for axis in "xyz" if axis in file["domain"]]
    names = {name: getattr(ng, name) for name in ("x", "y", "z", "sin", "cos", "exp", "sqrt")}

    def formula(text: str) -> Any:
        return ng.CF(eval(text.replace("^", "**"), {"pi": math.pi, **names}))

    equation = file["equation"]
    diffusion, reaction = formula(equation["diffusion"]), formula(equation["reaction"])
    velocity = [formula(text) for text in equation["velocity"]]
    exact = formula(file["solution"]["exact"])
    source = reaction * exact
    for axis, speed in zip(axes, velocity, strict=True):
        slope = exact.Diff(names[axis])
        source = source + speed * slope - (diffusion * slope).Diff(names[axis])
    functions = (diffusion, ng.CF(tuple(velocity)), reaction, exact, source)
    compiled = (function.Compile(realcompile=False) for function in functions)
    return Problem([file["domain"][axis] for axis in axes], *compiled)


def make_mesh(ranges: list[list[float]], elements: list[int]) -> Any:
    """Cover the box with equal quadrilaterals or hexahedra."""

    def mapping(*point: float) -> tuple[float, ...]:
        return tuple(low + at * (high - low) for at, (low, high) in zip(point, ranges, strict=True))

    make = MakeStructured2DMesh if len(ranges) == 2 else MakeStructured3DMesh
    return make(True, *elements, mapping=mapping)


def solve(problem: Problem, space: Any, solver: str, bonus: int) -> Any:
    """Do all that is timed, and return the solution."""
    u, v = space.TnT()
    dx = ng.dx(bonus_intorder=bonus)
    # As two integrals, so that the first is seen to be symmetric.
    terms = problem.diffusion * ng.grad(u) * ng.grad(v) * dx
    terms += (problem.velocity * ng.grad(u) + problem.reaction * u) * v * dx
    solution = ng.GridFunction(space)
    solution.Set(problem.exact, ng.BND)
    rhs = ng.LinearForm(problem.source * v * dx).Assemble().vec
    if solver == "free":
        matrix = ng.BilinearForm(terms, nonassemble=True).mat
        laplacian = ng.BilinearForm(ng.grad(u) * ng.grad(v) * dx, symmetric=True).Assemble().mat
        inverse = laplacian.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        rhs.data -= matrix * solution.vec
        solution.vec.data += GMRes(matrix, rhs, pre=inverse, tol=1e-8, maxsteps=200, printrates=False)
        return solution

    form = ng.BilinearForm(terms, condense=True)
    bddc = ng.Preconditioner(form, "bddc", inverse="umfpack") if solver == "bddc" else None
    form.Assemble()
    rhs.data += form.harmonic_extension_trans * rhs
    residual = (rhs - form.mat * solution.vec).Evaluate()
    if bddc is None:
        solution.vec.data += form.mat.Inverse(space.FreeDofs(coupling=True), inverse="umfpack") * residual
    else:
        correction = GMRes(form.mat, residual, pre=bddc.mat, tol=1e-8, maxsteps=200, printrates=False)
        solution.vec.data += ng.Projector(space.FreeDofs(coupling=True), True) * correction
    solution.vec.data += form.harmonic_extension * solution.vec
    solution.vec.data += form.inner_solve * rhs
    return solution


def max_error(problem: Problem, mesh: Any, solution: Any) -> float:
    """Measure on a uniform grid, as the finite differences do."""
    lines = [np.linspace(low, high, SAMPLES[len(problem.ranges)]) for low, high in problem.ranges]
    points = mesh(*(coordinates.ravel() for coordinates in np.meshgrid(*lines)))
    return float(np.abs((solution - problem.exact)(points)).max())


def measure(problem: Problem, settings: str, repeats: int) -> dict[str, object]:
    """Give the best times and the error for one choice of settings."""
    order, elements, solver, bonus, threads = settings.split(",")
    if solver not in SOLVERS:
        sys.exit(f"the solver is one of {SOLVERS}")
    ng.SetNumThreads(int(threads))
    mesh = make_mesh(problem.ranges, [int(count) for count in elements.split("x")])
    space = ng.H1(mesh, order=int(order), dirichlet=".*")
    seconds = cpu_seconds = math.inf
    with ng.TaskManager():
        for _ in range(repeats):
            start, cpu_start = time.perf_counter(), time.process_time()
            solution = solve(problem, space, solver, int(bonus))
            seconds = min(seconds, time.perf_counter() - start)
            cpu_seconds = min(cpu_seconds, time.process_time() - cpu_start)
    error = max_error(problem, mesh, solution)
    return {"settings": settings, "seconds": seconds, "cpu_seconds": cpu_seconds, "max_error": error}


def main() -> None:
    """Measure each of the settings on the command line."""
    path, repeats, *all_settings = sys.argv[1:]
    ng.SetHeapSize(1 << 30)
    problem = read_problem(Path(path))
    for settings in all_settings:
        print(json.dumps(measure(problem, settings, int(repeats))), flush=True)


if __name__ == "__main__":
    main()
