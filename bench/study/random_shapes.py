"""Random outlines of about unit radius, and holes from round to 1000:1. All loops run counter-clockwise."""

import cmath
import math
from dataclasses import dataclass
from random import Random
from typing import Callable, Sequence

import numpy as np

from .curves import Array, Ellipse, Loop, Motion, Segment, chain, clearance, distances, encloses, moved, polyline

MOST_SLENDER = 1000


@dataclass(frozen=True)
class Body:
    """A loop, and lines or arcs outside the domain along which a solution may jump: in a hole, or in each notch."""

    loop: Loop
    spines: Sequence[Segment] = ()

    def moved(self, motion: Motion, mirrored: bool = False) -> "Body":
        return Body(moved(self.loop, motion, mirrored), [spine.moved(motion, mirrored) for spine in self.spines])


def log_uniform(random: Random, low: float, high: float) -> float:
    return low * (high / low) ** random.random()


def direction(random: Random) -> complex:
    return cmath.rect(1, random.uniform(0, 2 * math.pi))


def ellipse(random: Random, width: float) -> Body:
    reach = random.uniform(0.5, 0.95)
    return Body([Ellipse(0, 1, 1 if width > 0.7 else width)], [Segment(-reach, reach)])


def bar(random: Random, width: float) -> Body:
    """With square or round ends."""
    width, turn = min(width, 0.7), random.choice([0, math.pi])
    half = 1 - width if turn else 0.7
    corners = [complex(half * x, width * y) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    reach = half * random.uniform(0.5, 0.95)
    return Body(chain(corners, [0, turn, 0, turn]), [Segment(-reach, reach)])


def lens(random: Random, width: float) -> Body:
    """Two arcs about a spine that is straight or bent."""
    bend, opening = random.choice([0, random.uniform(0.3, 2)]), 4 * math.atan(min(width, 0.6))
    spine = Segment(-1, 1, bend)
    margin = random.uniform(0.05, 0.25)
    start, end = spine.sample(np.array([margin, 1 - margin]))[0]
    return Body(chain([-1, 1], [bend + opening, opening - bend]), [Segment(start, end, bend * (1 - 2 * margin))])


def bent_slot(random: Random, width: float) -> Body:
    """Part of a ring, with round ends."""
    width, turn = min(width, 0.25), random.uniform(1, 4)
    first, last = cmath.rect(0.75, -turn / 2), cmath.rect(0.75, turn / 2)
    corners = [first * (1 + width), last * (1 + width), last * (1 - width), first * (1 - width)]
    return Body(chain(corners, [turn, math.pi, -turn, math.pi]), [Segment(first, last, turn)])


def shard(random: Random, width: float) -> Body:
    """A quadrilateral with two sharp ends."""
    reach = random.uniform(0.5, 0.9)
    return Body(chain([-1, complex(random.uniform(-0.6, 0.6), -width), 1, complex(random.uniform(-0.6, 0.6), width)]),
                [Segment(-reach, reach)])


HOLES: list[Callable[[Random, float], Body]] = [ellipse, ellipse, bar, lens, bent_slot, shard]


def hole(random: Random) -> Body:
    """Of about unit radius."""
    return random.choice(HOLES)(random, 1 / log_uniform(random, 1, MOST_SLENDER))


def curved(random: Random, start: complex, end: complex) -> Segment:
    kind, bulge = random.randrange(4), random.uniform(-0.4, 0.6)
    if kind == 0:
        return Segment(start, end, control=start + (end - start) * complex(random.uniform(0.3, 0.7), -bulge / 2))
    return Segment(start, end, 2 * bulge if kind == 1 else 0)


def notch(random: Random, mouth: complex) -> tuple[list[Segment], Segment]:
    """From `mouth` towards the origin: pointed, square or round. Gives its edges and its spine."""
    tip = mouth * random.uniform(0.35, 0.7)
    side = 1j * (mouth - tip) / log_uniform(random, 10, 2 * MOST_SLENDER)
    spine = Segment(tip + random.uniform(0.05, 0.3) * (mouth - tip), 3 * mouth)
    if random.random() < 0.3:
        return [Segment(mouth - side, tip), Segment(tip, mouth + side)], spine
    return [Segment(mouth - side, tip - side), Segment(tip - side, tip + side, random.choice([0, -math.pi])),
            Segment(tip + side, mouth + side)], spine


def star_path(random: Random, angles: Sequence[float], notches: int, closed: bool) -> Body:
    """Through a point at each angle. Apart from its notches, it meets each ray from the origin once."""
    while True:
        points = [cmath.rect(random.uniform(0.7, 1.3), angle) for angle in angles]
        inner = range(len(points)) if closed else range(1, len(points) - 1)
        cuts = {i: notch(random, points[i]) for i in random.sample(inner, min(notches, len(inner)))}
        edges: list[Segment] = []
        fair = True
        for i in range(len(points) - (not closed)):
            after = (i + 1) % len(points)
            edges += cuts[i][0] if i in cuts else []
            edges.append(curved(random, edges[-1].end if i in cuts else points[i],
                                cuts[after][0][0].start if after in cuts else points[after]))
            z, tangent = edges[-1].sample(np.linspace(0, 1, 33))
            fair &= bool(((tangent / z).imag > 0.3 * np.abs(tangent / z)).all())
        if fair:
            return Body(edges, [spine for _, spine in cuts.values()])


def spread(random: Random, count: int, total: float) -> list[float]:
    return [total * (i + random.uniform(-0.3, 0.3)) / count for i in range(count)]


def outline(random: Random, notches: int = 0) -> Body:
    if not notches and random.random() < 0.25:
        return Body([Ellipse(0, 1.2 * direction(random), random.choice([1, random.uniform(0.5, 1)]))])
    return star_path(random, spread(random, random.randint(4, 8), 2 * math.pi), notches, closed=True)


def scatter(random: Random, outer: Loop, count: int, draw: Callable[[Random], Body] = hole) -> list[Body]:
    """Holes inside `outer`. One in three is pushed aside, to leave a neck down to 1/100 of its size."""
    lines = [polyline(outer)]
    centre = lines[0].mean()
    radius = float(np.abs(lines[0] - centre).max())
    bodies = []
    for _ in range(count):
        body, size = draw(random), radius * random.uniform(0.15, 0.5)
        own = polyline(body.loop)
        while True:
            size *= 0.95
            shift, scale = centre + radius * 0.7 * random.random() * direction(random), size * direction(random)
            line = shift + scale * own
            free = encloses(lines[0], line[0])[0] and not any(
                encloses(other, line[0])[0] or encloses(line, other[0])[0] for other in lines[1:])
            if free and min(clearance(line, other) for other in lines) > 0.05 * size:
                break
        neck, way = size * log_uniform(random, 0.01, 0.1), direction(random)
        for _ in range(random.choice([0, 0, 6])):
            shift += way * max(0, min(clearance(shift + scale * own, other) for other in lines) - neck)
        lines.append(shift + scale * own)
        bodies.append(body.moved(lambda z: complex(shift + scale * z)))
    return bodies


def point_near(random: Random, loop: Loop) -> complex:
    """Outside the loop, from 0.01 to 0.5 away."""
    line = polyline(loop)
    while True:
        z, tangent = random.choice(loop).sample(np.array([random.random()]))
        distance = log_uniform(random, 0.02, 0.5)
        point = complex(z[0] - 1j * distance * tangent[0] / abs(tangent[0]))
        if not encloses(line, point)[0] and distances(point, line)[0] > distance / 2:
            return point


def points_inside(random: Random, loops: Sequence[Loop], count: int) -> Array:
    """Inside the first loop and outside the others."""
    lines = [polyline(loop) for loop in loops]
    found: list[complex] = []
    while len(found) < count:
        point = 1.3 * math.sqrt(random.random()) * direction(random)
        if all(encloses(line, point)[0] == (k == 0) and distances(point, line)[0] > 0.005
               for k, line in enumerate(lines)):
            found.append(point)
    return np.array(found)
