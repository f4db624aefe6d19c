"""Harmonic functions reflected in a circle, which is how a round conductor or contact answers a field."""

import re
from random import Random

import numpy as np

from .curves import Array, Ellipse
from .harmonics import Function, offsets
from .random_shapes import Body, scatter


def round_hole(random: Random, outer: Body) -> Ellipse:
    circle = scatter(random, outer.loop, 1, lambda _: Body([Ellipse(0, 1)]))[0].loop[0]
    assert isinstance(circle, Ellipse)
    return circle


def constant(value: float) -> Function:
    return Function(repr(value), lambda z: value + 0 * z.real, lambda z: 0 * z)


def reflected(size: float, function: Function, circle: Ellipse) -> Function:
    """`size` times the function at the image of each point."""
    centre, square = circle.centre, abs(circle.axis)**2
    x, y = offsets(centre)
    images = {name: f"({middle!r} + {square!r}*{offset}/({x}^2 + {y}^2))"
              for name, middle, offset in (("x", centre.real, x), ("y", centre.imag, y))}

    def image(z: Array) -> Array:
        return centre + square / np.conj(z - centre)

    text = re.sub(r"\b[xy]\b", lambda match: images[match[0]], function.text)
    return Function(f"{size!r}*({text})", lambda z: size * function.value(image(z)),
                    lambda z: -size * square * np.conj(function.gradient(image(z)) / (z - centre)**2))
