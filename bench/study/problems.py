"""The problems of the study, by family."""

import json
import math
from pathlib import Path
from typing import Iterator

from . import series, shapes
from .problem import Problem, energy_error, galerkin, homogenized, manufactured
from .rough import rough_data

LOADED = "mesh.json -source 1 -dirichlet 0"
ACROSS = "-dirichlet_left 0 -dirichlet_right 1"
ELECTRODES = "mesh.json -dirichlet_cold 0 -dirichlet_hot 1"
ONE_RAY = "mesh.json -source 1 -dirichlet_first 0 -dirichlet_arc 0"
PEGBOARD = "meshes/pegboard-4.json"
SQUARE = shapes.grid([0, 1], [0, 1])
QUARTERS = shapes.grid([0, 0.4, 1], [0, 0.55, 1])


def corners() -> Iterator[Problem]:
    """Sectors are cut into wedges, since one cell would hold the solution exactly."""
    for degrees in 100, 200, 270, 350:
        yield galerkin(f"corner-{degrees}", LOADED, series.sector(degrees), shapes.sector(0.4 * degrees, degrees))
    yield galerkin("corner-square", LOADED, series.rectangle(1, 1), QUARTERS)
    # A quarter of meshes/square-in-square.json, whose capacity is a ratio of elliptic integrals.
    yield galerkin("corner-frame", ELECTRODES, 10.23409256936805 / 4,
                   shapes.polygon([1, 2, 2 + 2j, 2j, 1j, 1 + 1j], ["wall", "cold", "cold", "wall", "hot", "hot"]))


def mixed_conditions() -> Iterator[Problem]:
    for degrees in 180, 270, 350:
        yield galerkin(f"mixed-{degrees}", ONE_RAY, series.mixed_sector(degrees), shapes.sector(degrees))
    # A symmetry that swaps the electrodes with the walls makes the conductance its own reciprocal.
    yield galerkin("mixed-square", ELECTRODES, 1, shapes.polygon(
        [0.3, 1, 1 + 0.3j, 1 + 1j, 0.7 + 1j, 1j, 0.7j, 0],
        ["hot", "hot", "wall", "wall", "cold", "cold", "wall", "wall"]))
    yield galerkin("mixed-l-shape", ELECTRODES, 1, shapes.polygon(
        [0, 2, 2 + 1j, 1 + 1j, 1 + 2j, 2j], ["hot", "wall", "wall", "cold", "cold", "wall"]))


def robin() -> Iterator[Problem]:
    """The norm includes the boundary term, so its error is that of the work done by the data."""
    def square(h: float) -> Problem:
        work, energy = series.robin_energies(series.robin_square, h)
        return Problem(f"robin-{h}", f"solve mesh.json -source 1 -robin {h}",
                       lambda summary: abs(summary["integral"] - work) / energy, energy_error(energy), SQUARE, 1e-12)

    yield from map(square, (1, 1000))
    work, energy = (52 * 100**2 * value for value in series.robin_energies(series.cooled_plate, 750 / 52))
    yield Problem("robin-nafems-t4", "solve meshes/nafems-t4.json -diffusion 52 -dirichlet_bottom 100 -robin_right 750 "
                  "-robin_top 750", lambda summary: abs(100 * summary["flux"]["bottom"] - work) / energy,
                  energy_error(energy))


def thin_cells() -> Iterator[Problem]:
    yield galerkin("thin-100", LOADED, series.rectangle(1, 0.02), shapes.grid([0, 1], [0, 0.01, 0.02]))
    yield galerkin("thin-layer", LOADED, series.rectangle(1, 1), shapes.grid([0, 1], [0, 0.4, 0.401, 1]))
    yield galerkin("thin-wedge", LOADED, series.sector(5), shapes.sector(2, 5))
    for height in 0.01, 0.001:
        yield galerkin(f"thin-no-flux-{1 / height:g}", "mesh.json -source 'sin(3*pi*x)' -dirichlet_left 0 "
                       "-dirichlet_right 0", height / (18 * math.pi**2), shapes.grid([0, 1], [0, height]))
    yield galerkin("thin-fin", "mesh.json -reaction 25 -dirichlet_left 1", 0.02 * 5 * math.tanh(5),
                   shapes.grid([0, 0.5, 1], [0, 0.02]))


def peaked_sources() -> Iterator[Problem]:
    """The solution exp(-r^2 / s^2) has energy pi, and is zero to rounding on the boundary."""
    for name, mesh, s in ("wide", PEGBOARD, 0.05), ("narrow", PEGBOARD, 0.01), ("one-cell", "mesh.json", 0.05):
        q = f"((x - 0.43)^2 + (y - 0.54)^2)/{s}^2"
        yield galerkin(f"peak-{name}", f"{mesh} -dirichlet 0 -source '4/{s}^2*(1 - {q})*exp(-{q})'", math.pi, SQUARE)
    disc = shapes.mesh([], [{"type": "circle", "center": [0, 0], "radius": 1}], [{"edges": [0]}])
    for s in 0.1, 0.02:
        yield galerkin(f"peak-disc-{s}", f"mesh.json -dirichlet 0 -source 'exp(-((x - 0.3)^2 + y^2)/{s}^2)/(pi*{s}^2)'",
                       series.gaussian_in_disc(0.3, s), disc)


def meeting_materials() -> Iterator[Problem]:
    """A chequerboard conducts as the geometric mean; squares that fill a quarter of the plane follow Obnosov."""
    for k in 3, 10, 100:
        yield galerkin(f"chequerboard-{k}", f"mesh.json -diffusion_black {k} {ACROSS}", k**0.5, shapes.chequerboard())
    yield homogenized("chequerboard-periodic-5", "mesh.json -diffusion_black 5", 5**0.5, shapes.chequerboard())
    lines = [0, 0.25, 0.75, 1]
    squares = shapes.grid(lines, lines, lambda i, j: "square" if i == j == 1 else "matrix")
    for contrast in 1e-6, 1e6:
        yield homogenized(f"squares-{contrast:g}", f"mesh.json -diffusion_square {contrast}",
                          math.sqrt((1 + 3 * contrast) / (3 + contrast)), squares)
    for contrast in 1e-6, 4:
        yield galerkin(f"wedges-{contrast:g}", f"{ONE_RAY} -diffusion_w1 {contrast}", series.two_wedges(90, contrast),
                       shapes.sector(90, 180))


def tensors() -> Iterator[Problem]:
    yield galerkin("tensor-100", f"{PEGBOARD} -source 1 -dirichlet 0 -diffusion 100,0,1",
                   series.rectangle(1, 1, 100), {})
    # diag(9, 1), turned with the square by 45 degrees.
    yield galerkin("tensor-turned", f"{LOADED} -diffusion 5,4,5", series.rectangle(1, 1, 9),
                   shapes.grid([0, 0.4, 1], [0, 0.55, 1], degrees=45))


def reaction() -> Iterator[Problem]:
    for c in 1, 100, 10000:
        yield galerkin(f"reaction-{c}", f"{PEGBOARD} -source 1 -dirichlet 0 -reaction {c}",
                       series.rectangle(1, 1, reaction=c), {})
    yield galerkin("reaction-one-cell", f"{LOADED} -reaction 400", series.rectangle(1, 1, reaction=400), SQUARE)


def curved_edges() -> Iterator[Problem]:
    yield galerkin("curved-pacman-ghost", "meshes/pacman-ghost.json -source 1 -reaction 1 -dirichlet 0",
                   0.25759247838632193, {})
    yield galerkin("curved-disc", ELECTRODES, series.electrodes(10), shapes.flower(1, 0, 10))
    yield galerkin("curved-flower", ELECTRODES, series.electrodes(50), shapes.flower(5, 0.12, 50))


def smooth_solutions() -> Iterator[Problem]:
    yield manufactured("smooth-harmonic", f"{PEGBOARD} -dirichlet 'exp(3*x)*cos(3*y)'", "exp(3*x)*cos(3*y)",
                       1.5 * math.expm1(6), {})
    wave = "sin(3*pi*x)*sin(2*pi*y)"
    yield manufactured("smooth-wave", f"{PEGBOARD} -dirichlet 0 -source '13*pi^2*{wave}'", wave,
                       13 * math.pi**2 / 4, {})
    yield galerkin("smooth-neumann", "mesh.json -neumann_top 'cos(4*pi*x)'", 1 / (8 * math.pi * math.tanh(4 * math.pi)),
                   QUARTERS)


def discs() -> Iterator[Problem]:
    """Each list is named after its gap, in radii. bench/disc_references.py makes the lists and their values."""
    for name, entry in json.loads(Path(__file__).with_name("discs.json").read_text()).items():
        files = {"discs.csv": "x,y,r\n" + "".join(f"{x!r},{y!r},{r!r}\n" for x, y, r in entry["discs"])}
        for key, value in entry["values"].items():
            title = f"discs-{name}-{'no-flux' if key == '0' else key}"
            material = "" if key == "0" else f" -discs inclusions -diffusion_inclusions {key}"
            if key == "clamped":
                yield galerkin(title, "discs.csv -source 1 -dirichlet 0", value, files, 1e-12)
            elif key == "drained":
                yield galerkin(title, "discs.csv -periodic x,y -source 1 -dirichlet_holes 0", value, files, 1e-12)
            elif name.startswith("box"):
                yield galerkin(title, f"discs.csv{material} {ACROSS}", value, files, 1e-12)
            else:
                yield homogenized(title, f"discs.csv{material}", value, files, 1e-12)


def gallery() -> Iterator[Problem]:
    """The values of tests/reference.json, which have fewer digits."""
    yield galerkin("discs-256-plate", "meshes/discs-256.csv -source 1 -dirichlet 0", 8.0022294809e-05, {}, 1e-9)
    yield galerkin("discs-256-fibres", f"meshes/discs-256.csv -discs inclusions -diffusion_inclusions 10 {ACROSS}",
                   1.83123588986, {}, 1e-9)
    # A lower bound from a mesh graded to 1e-8 at the tip, where the energy within a distance d goes as d^1.03.
    yield galerkin("corner-notch", "meshes/notch.json -source 1 -dirichlet 0", 0.01794453058, {}, 1e-8)


def all_problems() -> list[Problem]:
    families = (corners, mixed_conditions, robin, thin_cells, peaked_sources, meeting_materials, tensors, reaction,
                curved_edges, smooth_solutions, rough_data, discs, gallery)
    return [problem for family in families for problem in family()]
