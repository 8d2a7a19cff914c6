"""Times py-pde on the problem of examples/travelling-pulse.toml.

    python pypde_pulse.py ACCURACY SETTINGS...

Each SETTINGS is SOLVER,STEP,CELLS, as in adams-bashforth,0.12,0: one of py-pde's solvers, the time
step in units of h^2/diffusion, and the cells along an axis. For each it prints one line of JSON.
Compilation is not timed.

With 0 cells the time to ACCURACY is projected, since that run is very long. Whole runs on
PILOT_CELLS give the grid that is needed, by the order two of the method. The fastest of a few short
runs on that grid gives the time for a step.
"""

import json
import math
import sys
import time
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
import pde
from numpy.typing import NDArray

Array = NDArray[np.float64]

WIDTH, END, DIFFUSION, SPEED = 2.0, 1.25, 0.01, 0.8
EXACT = f"exp(-((x - {SPEED}*t - 0.5)**2 + (y - {SPEED}*t - 0.5)**2)/({DIFFUSION}*(4*t + 1)))/(4*t + 1)"
PILOT_CELLS = 250
TIMED_STEPS, REPEATS = 20, 3


def exact(grid: Any, t: float) -> Any:
    """Sample the solution at the cells' centres."""
    return pde.ScalarField.from_expression(grid, EXACT, consts={"t": t})


class Pulse(pde.PDEBase):  # type: ignore[misc]
    """The equation as one compiled loop, which is py-pde's fastest way to state one."""

    explicit_time_dependence = True

    def evolution_rate(self, state: Any, t: float = 0) -> Any:
        """Give the rate by py-pde's own operators. It checks the compiled rate against this."""
        sides = {"value_expression": EXACT}
        slopes = state.gradient(sides, args={"t": t})
        return DIFFUSION * state.laplace(sides, args={"t": t}) - SPEED * (slopes[0] + slopes[1])

    def make_evolution_rate(self, state: Any, backend: Any) -> Callable[[Array, float], Array]:
        """Give the same rate in one parallel pass over the grid."""
        cells = state.grid.shape[0]
        h = WIDTH / cells
        second, first = DIFFUSION / h**2, SPEED / (2 * h)

        def side(x: float, y: float, t: float) -> float:
            spread, centre = 4 * t + 1, SPEED * t + 0.5
            return math.exp(-((x - centre) ** 2 + (y - centre) ** 2) / (DIFFUSION * spread)) / spread

        value = numba.njit(side)

        def rate(u: Array, t: float) -> Array:
            out = np.empty_like(u)
            # The solution is symmetric in x and y, so opposite sides need only two rows of values.
            low = np.array([2 * value(0, (j + 0.5) * h, t) for j in range(cells)])
            high = np.array([2 * value(WIDTH, (j + 0.5) * h, t) for j in range(cells)])
            first_ghosts, last_ghosts = low - u[0], high - u[-1]
            behind, ahead = second + first, second - first
            for i in numba.prange(cells):
                row, new = u[i], out[i]
                before = u[i - 1] if i > 0 else first_ghosts
                after = u[i + 1] if i < cells - 1 else last_ghosts
                for j in range(cells):
                    new[j] = behind * before[j] + ahead * after[j] - 4 * second * row[j]
                for j in range(cells - 2):
                    new[j + 1] += behind * row[j] + ahead * row[j + 2]
                new[0] += behind * (low[i] - row[0]) + ahead * row[1]
                new[-1] += behind * row[-2] + ahead * (high[i] - row[-1])
            return out

        compiled: Callable[[Array, float], Array] = numba.njit(rate, parallel=True, fastmath=True)
        return compiled


def run(name: str, step: float, cells: int, timed_steps: int | None) -> dict[str, float]:
    """Time a whole run and give its error, or else project its time from some steps."""
    grid = pde.CartesianGrid([[0, WIDTH]] * 2, cells)
    steps = math.ceil(END * DIFFUSION / (step * (WIDTH / cells) ** 2))
    dt, state = END / steps, exact(grid, 0)
    solver = pde.solvers.base.SolverBase.from_name(name, pde=Pulse(), backend="numba")
    stepper = solver.make_stepper(state, dt)
    stepper(state, 0.0, dt)
    count = timed_steps or steps - 1
    seconds = cpu_seconds = math.inf
    for repeat in range(REPEATS if timed_steps else 1):
        start, cpu_start = time.perf_counter(), time.process_time()
        stepper(state, (1 + repeat * count) * dt, (1 + (repeat + 1) * count) * dt)
        seconds = min(seconds, (time.perf_counter() - start) * steps / count)
        cpu_seconds = min(cpu_seconds, (time.process_time() - cpu_start) * steps / count)
    result = {"seconds": seconds, "cpu_seconds": cpu_seconds}
    if not timed_steps:
        result["max_error"] = float(np.abs(state.data - exact(grid, END).data).max())
    return result


def measure(accuracy: float, settings: str) -> dict[str, object]:
    """Give the times and the error for one choice of settings."""
    name, step, cells = settings.split(",")
    if int(cells) > 0:
        return {"settings": settings, **run(name, float(step), int(cells), None)}
    pilot = run(name, float(step), PILOT_CELLS, None)["max_error"]
    needed = math.ceil(PILOT_CELLS * math.sqrt(pilot / accuracy))
    return {
        "settings": f"{name},{step},{needed}, projected from {TIMED_STEPS} steps",
        **run(name, float(step), needed, TIMED_STEPS),
        "max_error": pilot * (PILOT_CELLS / needed) ** 2,
    }


def main() -> None:
    """Measure each of the settings on the command line."""
    accuracy, *all_settings = sys.argv[1:]
    for settings in all_settings:
        print(json.dumps(measure(float(accuracy), settings)), flush=True)


if __name__ == "__main__":
    main()
