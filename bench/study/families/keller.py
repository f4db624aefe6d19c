"""A periodic cell whose mirror image has the reciprocal diffusion. Keller's identity makes its effective tensor
diagonal, with determinant 1."""

from random import Random

from ..curves import chain, mesh, moved
from ..problem import Problem, Summary
from ..random_shapes import log_uniform, scatter

HELD_OUT = False


def mean_error(summary: Summary) -> float:
    """Both entries err upwards, so their errors cannot cancel."""
    return abs(summary["effective"][0][0] * summary["effective"][1][1] - 1) / 2


def draw(random: Random) -> Problem:
    width, contrast = random.uniform(0.6, 1.2), log_uniform(random, 2, 1000)
    left = [body.loop for body in scatter(random, chain([-width, 0, 1j, 1j - width]), random.choice([1, 1, 2]))]
    right = [moved(loop, lambda z: -z.conjugate(), mirrored=True) for loop in left]
    loops = [chain([-width, width, width + 1j, 1j - width]), *left, *right]
    cells = [("left" if k <= len(left) else "right", [k]) for k in range(1, len(loops))]
    return Problem("", f"homogenize mesh.json -diffusion_left {contrast!r} -diffusion_right {1 / contrast!r}",
                   mean_error, mean_error, mesh(loops, [("matrix", range(len(loops))), *cells]), 1e-11)
