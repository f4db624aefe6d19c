"""Families of random problems with exact answers. Each module here is one, and has

    HELD_OUT: bool                  whether it is kept for measuring, and never looked at while tuning
    draw(random: Random) -> Problem its name is filled in, and -tol is added to its command

Seeds below FIRST_HELD_OUT_SEED are for tuning and for tests, and draw from the other families only.
"""

import importlib
import pkgutil
from dataclasses import replace
from random import Random
from types import ModuleType

from ..problem import Problem

FIRST_HELD_OUT_SEED = 1_000_000
TOLERANCES = [1e-3, 1e-4, 1e-5, 1e-6, 1e-6, 1e-6, 1e-7, 1e-8, 1e-9]


def family(name: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{name}")


def names(seed: int) -> list[str]:
    """The families that a seed may draw from."""
    every = sorted(module.name for module in pkgutil.iter_modules(__path__))
    return [name for name in every if seed >= FIRST_HELD_OUT_SEED or not family(name).HELD_OUT]


def draw(name: str, seed: int) -> tuple[Problem, float]:
    """A problem and its tolerance, which depend on the name and the seed alone."""
    random = Random(f"{name}-{seed}")
    tolerance = random.choice(TOLERANCES)
    return replace(family(name).draw(random), name=f"{name}-{seed}"), tolerance
