"""A problem with a known answer, and the measures that turn a run's summary into its true error."""

from dataclasses import dataclass, field
from typing import Any, Callable

import numpy as np

Summary = dict[str, Any]
Measure = Callable[[Summary], float]


@dataclass
class Problem:
    """`command` runs in a folder that holds `files` and meshes/. Errors under `resolution` cannot be measured.

    `norm` measures the squared energy-norm error and `energy` the error of the reported energy, both over the energy.
    """

    name: str
    command: str
    norm: Measure
    energy: Measure
    files: dict[str, str] = field(default_factory=dict)
    resolution: float = 1e-13


def energy_error(energy: float) -> Measure:
    return lambda summary: abs(summary["energy"] - energy) / energy


def galerkin(name: str, command: str, energy: float, files: dict[str, str], resolution: float = 1e-13) -> Problem:
    """Loads alone, or Dirichlet data in the space alone, drive it, so that |u - uh|^2 = |E - Eh|."""
    return Problem(name, f"solve {command}", energy_error(energy), energy_error(energy), files, resolution)


def manufactured(name: str, command: str, exact: str, energy: float, files: dict[str, str]) -> Problem:
    """A smooth solution with unit diffusion, where the H1 seminorm is the energy norm."""
    return Problem(name, f"solve {command} -exact '{exact}'", lambda summary: summary["error"]["h1"] ** 2 / energy,
                   energy_error(energy), files)


def homogenized(name: str, command: str, tensor: Any, files: dict[str, str], resolution: float = 1e-13) -> Problem:
    """The energy for a mean gradient g is g.Kg; the error is that of the worse axis."""
    exact = np.diag(tensor) if np.ndim(tensor) else tensor

    def error(summary: Summary) -> float:
        return float(np.max(np.abs(np.diag(summary["effective"]) / exact - 1)))

    return Problem(name, f"homogenize {command}", error, error, files, resolution)
