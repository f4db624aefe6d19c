"""The conductivity of a square array of fibres against the part of the area that they cover, beside Rayleigh's formula.

usage: python3 sweep.py [PICTURE]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import lacuna

CONTRAST = 10
fractions = np.linspace(0.05, 0.75, 8)

results = [lacuna.homogenize([[0.5, 0.5, np.sqrt(fraction / np.pi)]], discs="inclusions",
                             diffusion={"inclusions": CONTRAST}) for fraction in fractions]
conductivities = np.array([result.effective[0, 0] for result in results])

# Rayleigh's series up to the fourth power of the fraction, which is good where the fibres are far apart.
beta = (CONTRAST - 1) / (CONTRAST + 1)
rayleigh = 1 + 2 * beta * fractions / (1 - beta * fractions - 0.305827 * beta**2 * fractions**4)
dilute = fractions < 0.3
assert np.allclose(conductivities[dilute], rayleigh[dilute], rtol=1e-5)

figure, (curve, field) = plt.subplots(1, 2, figsize=(8, 3.5), layout="constrained")
curve.plot(fractions, conductivities, "o", label="Lacuna")
curve.plot(fractions, rayleigh, label="Rayleigh")
curve.set(xlabel="area fraction", ylabel="effective conductivity")
curve.legend()
figure.colorbar(field.tricontourf(*results[4].triangles(), levels=20), label="u")
field.set(aspect="equal", title=f"area fraction {fractions[4]:.2f}")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "sweep.png")
