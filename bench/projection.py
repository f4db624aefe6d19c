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
    "log P": lambda n, p: log2(p),
    "log N log P": lambda n, p: log2(n) * log2(p),
}
DESCRIPTION = """\
The model, for N discs on P ranks: each step takes W + L M + B / bandwidth + 2 L C log2 P, with the latency L and no
overlap. The CPU time W, messages M, bytes B and collectives C are the busiest rank's. Each is a sum of terms with
coefficients >= 0, fitted to the runs above: W of N/P and 1, and also N for the mesh and the partition, where some work
is repeated on every rank; M of 1, log P, log N log P and P; B of N/P, sqrt(N/P), N and P; C of 1 and log P. It leaves
out the error estimate, refinement, output, any further growth of the iterations, and contention for memory and network.
"""


def choose_terms(step: str, measure: str) -> list[str]:
    return {"seconds": ["N/P", "1", "N"] if step in ("mesh", "partition") else ["N/P", "1"],
            "messages": ["1", "log P", "log N log P", "P"],
            "bytes": ["N/P", "sqrt(N/P)", "N", "P"],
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

    def describe_work(self, step: str) -> Row:
        fit = self.fits[step, "seconds"]
        return {"Step": step, "Shared, us a disc": 1e6 * fit.coefficients["N/P"],
                "On every rank, us a disc": 1e6 * fit.coefficients["N"] if "N" in fit.coefficients else "",
                "Fixed, ms": 1e3 * fit.coefficients["1"], "Worst misfit %": 100 * fit.misfit}
