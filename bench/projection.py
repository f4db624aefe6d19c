"""A model of a run on more ranks than there are cores to measure, fitted to what rank_work counts."""

from math import log2, sqrt
from typing import Callable, NamedTuple, Sequence

import numpy as np
from scipy.optimize import nnls

from common import Row

STEPS = ["mesh", "partition", "cells", "solve"]
MEASURES = ["seconds", "messages", "bytes", "collectives"]
TERMS: dict[str, Callable[[float, float], float]] = {
    "1": lambda n, p: 1,
    "N": lambda n, p: n,
    "P": lambda n, p: p,
    "N/P": lambda n, p: n / p,
    "sqrt(N/P)": lambda n, p: sqrt(n / p),
    "sqrt(N/P) log P": lambda n, p: sqrt(n / p) * log2(p),
    "log P": lambda n, p: log2(p),
    "log N log P": lambda n, p: log2(n) * log2(p),
}
DESCRIPTION = """\
The model, for N discs on P ranks, with logarithms to base 2: each step takes W + L M + B / bandwidth + 2 L C log P,
with the latency L and no overlap. The CPU time W, messages M, bytes B and collectives C are the busiest rank's. Each is
a sum of terms with coefficients >= 0, fitted to the runs above and listed in model.csv. Efficiency is against the
measured time for each disc on one rank. The model leaves out the error estimate, refinement, output, any further growth
of the iterations, and contention for memory and the network.
"""


def choose_terms(step: str, measure: str) -> list[str]:
    """Only meshing and partitioning have work that is repeated on every rank. The solve sends the rim of a part."""
    spreading = step in ("mesh", "partition")
    return {"seconds": ["N/P", "1", "N", "P"] if spreading else ["N/P", "1"],
            "messages": ["1", "log P", "P"] if spreading else ["1", "log P", "log N log P"],
            "bytes": ["N/P", "1", "N", "P"] if spreading else ["1", "sqrt(N/P)", "sqrt(N/P) log P"],
            "collectives": ["1", "log P"]}[measure]


class Fit:
    """Least squares in the relative error. `rows` have "discs", "ranks" and the measure."""

    def __init__(self, rows: Sequence[Row], measure: str, terms: Sequence[str]) -> None:
        values = np.array([row[measure] for row in rows])
        weights = 1 / np.where(values > 0, values, 1)
        basis = np.array([[TERMS[term](row["discs"], row["ranks"]) for term in terms] for row in rows], float)
        scales = basis.max(axis=0)
        coefficients = nnls(basis / scales * weights[:, None], values * weights)[0] / scales
        self.coefficients = dict(zip(terms, coefficients.tolist()))
        self.misfit = float(np.abs((basis @ coefficients - values) * weights).max())

    def __call__(self, discs: float, ranks: float) -> float:
        return sum(coefficient * TERMS[term](discs, ranks) for term, coefficient in self.coefficients.items())

    def __str__(self) -> str:
        return " + ".join(f"{coefficient:.2g} {term}".removesuffix(" 1")
                          for term, coefficient in self.coefficients.items() if coefficient) or "0"


class Network(NamedTuple):
    latency: float  # seconds
    bandwidth: float  # bytes a second for each rank


class Model:
    def __init__(self, rows: Sequence[Row]) -> None:
        """One rank neither partitions nor sends, so it is left out of the fits and gives the time to compare with."""
        alone = max((row["discs"] for row in rows if row["ranks"] == 1))
        self.serial_seconds_per_disc = sum(
            row["seconds"] for row in rows if (row["ranks"], row["discs"]) == (1, alone)) / alone
        self.fits = {(step, measure): Fit([row for row in rows if row["step"] == step and row["ranks"] > 1], measure,
                                          choose_terms(step, measure)) for step in STEPS for measure in MEASURES}

    def project(self, discs: int, ranks: int, network: Network) -> Row:
        def total(measure: str) -> float:
            return sum(self.fits[step, measure](discs, ranks) for step in STEPS)

        seconds = {step: self.fits[step, "seconds"](discs, ranks) for step in STEPS}
        seconds["network"] = (network.latency * (total("messages") + 2 * log2(ranks) * total("collectives"))
                              + total("bytes") / network.bandwidth)
        whole = sum(seconds.values())
        return {"discs": discs, "ranks": ranks, **seconds, "total": whole,
                "efficiency %": 100 * self.serial_seconds_per_disc * discs / (ranks * whole)}

    def describe(self, measure: str) -> list[Row]:
        return [{"step": step, "measure": measure, "fit": str(self.fits[step, measure]),
                 "worst misfit %": 100 * self.fits[step, measure].misfit} for step in STEPS]
