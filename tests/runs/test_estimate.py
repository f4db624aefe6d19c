"""Problems on which the estimate, or the arithmetic behind it, could miss part of the error."""

import math
import sys
import unittest

import numpy as np
from scipy.optimize import brentq

from grids import grid
from harness import ROOT, LacunaTest

sys.path.append(str(ROOT / "bench"))
from study import problems, series, shapes  # noqa: E402

WAVES = math.pi * np.arange(1, 200000)


def heated_from_above(mean, amplitudes):
    """The energy in the unit square, held at 0 below, for the flux mean + sum of amplitudes cos(WAVES x) above."""
    return mean**2 + float(np.sum(amplitudes**2 * np.tanh(WAVES) / (2 * WAVES)))


def heated_up_to(x):
    return heated_from_above(x, 2 * np.sin(WAVES * x) / WAVES)


class EstimateTest(LacunaTest):
    def assert_energy(self, files, options, energy, tol):
        self.write("mesh.json", files["mesh.json"])
        self.assert_close(self.summary(f"solve mesh.json {options} -tol {tol}")["energy"], energy, tol)

    def test_flux_that_jumps_at_a_vertex(self):
        mesh = shapes.polygon([0, 1, 1 + 1j, 0.5 + 1j, 1j], ["bottom", "wall", "wall", "hot", "wall"])
        self.assert_energy(mesh, "-dirichlet_bottom 0 -neumann_hot 1", heated_up_to(0.5), 3e-7)

    def test_flux_that_jumps_inside_an_edge(self):
        for x, tol in (0.3, 1e-3), (0.77, 1e-7):
            self.assert_energy(shapes.grid([0, 1], [0, 1]), f"-dirichlet_bottom 0 -neumann_top 'x < {x}'",
                               heated_up_to(x), tol)

    def test_flux_that_ripples(self):
        ripple = 1.0 * (np.arange(1, 200000) == 60)
        self.assert_energy(shapes.grid([0, 1], [0, 1]), "-dirichlet_bottom 0 -neumann_top '1 + cos(60*pi*x)'",
                           heated_from_above(1, ripple), 1e-3)

    def test_source_that_jumps_inside_a_cell(self):
        """Gauss points would misplace the jump, which is felt all along the strip although the fit is close."""
        self.assert_energy(shapes.grid([i / 70 for i in range(71)], [0, 1 / 70]),
                           "-source 'x < 0.305' -dirichlet_left 0", 0.305**3 / 3 / 70, 1e-7)
        self.assert_energy(shapes.grid([0, 1], [0, 1]), "-source 'x < 0.3' -dirichlet_left 0", 0.3**3 / 3, 1e-4)

    def test_solver_error_at_first_order(self):
        """The space holds u, a parabola along a strip, so CG makes all of the error, and the estimate must cover it."""
        length = 600
        self.write("mesh.json", shapes.grid(list(range(length + 1)), [0, 1, 2])["mesh.json"])
        for options, slope in (("-robin_left 1e-4", length), (f"-dirichlet_left 0 -dirichlet_right {length**2}", 900),
                               ("-dirichlet_left 0 -conductor_right 0", length)):
            run = self.summary(f"solve mesh.json -source 1 {options} -tol 1e-3")
            self.assertGreater(run["iterations"], 1)
            self.assert_close(run["energy"], 2 * (slope**3 - (slope - length)**3) / 3, 10 * run["estimate"] + 1e-12)

    def test_constant_added_to_a_problem_with_reaction(self):
        """u = level + cosh(k (1 - x)) / cosh(k), a fin. The level changes neither the flux nor the work."""
        self.write("mesh.json", shapes.grid([0, 1], [0, 1])["mesh.json"])
        runs = [self.summary(f"solve mesh.json -reaction 400 -source {400 * level} -dirichlet_left {level + 1}")
                for level in (1e-3, 310, 1e4)]
        for run in runs:
            self.assert_close(run["flux"]["left"], 20 * math.tanh(20), 1e-6)
            self.assertLess(run["dofs"], 1.1 * runs[0]["dofs"])

    def test_variation_of_a_billionth_is_not_claimed(self):
        self.write("mesh.json", shapes.grid([0, 1], [0, 1])["mesh.json"])
        self.assert_refused("solve mesh.json -reaction 100 -source 1e8 -dirichlet_left 1000000.001 -tol 1e-4",
                            "not reached", status=3)

    def test_operators_in_the_space_that_eigen_chose(self):
        self.lacuna("eigen meshes/drum.json -dirichlet 0 -count 2 -stiffness_view binary:K.bin")
        self.assertGreater((self.folder / "K.bin").stat().st_size, 0)

    def test_boundary_layer_of_a_hundredth_of_the_cell(self):
        """u = cosh(100 (1 - x)) / cosh(100)."""
        self.assert_energy(shapes.grid([0, 1], [0, 0.25]), "-reaction 1e4 -dirichlet_left 1", 25, 1e-5)

    def test_energy_with_loads_and_values_together(self):
        """u = exp(2 x) sin(y + 1) is smooth, but the parts that its source and its values give are not."""
        mesh = shapes.grid([0, 0.4, 1], [0, 0.55, 1])
        sines = 0.5 - (math.sin(4) - math.sin(2)) / 4
        energy = (math.exp(4) - 1) / 4 * (4 * sines + 1 - sines)
        for tol in 1e-4, 1e-6, 1e-8:
            self.assert_energy(mesh, "-dirichlet 'exp(2*x)*sin(y+1)' -source '-3*exp(2*x)*sin(y+1)'", energy, tol)

    def test_eigenvalues_at_high_contrast(self):
        """With no flux anywhere, the constant is a mode."""
        lines = [i / 7 for i in range(8)]
        self.write("mesh.json", shapes.grid(lines, lines, lambda i, j: "stiff" if i % 2 else "soft")["mesh.json"])
        summary = self.summary("eigen mesh.json -diffusion_stiff 1e8 -degree 2 -count 1", ranks=2)
        self.assert_close(summary["eigenvalues"][0], 0, 1e-10)

    def test_singular_flux_on_a_held_edge_of_a_flat_cell(self):
        """On any mesh the energy of a load lies below the true one, by at most the tolerance."""
        edges = [{"ends": [0, 1], "label": "held"}, {"ends": [1, 2], "label": "hot"}, {"ends": [2, 0], "label": "held"},
                 {"ends": [3, 1]}, {"ends": [3, 2]}, {"ends": [3, 0]}]
        points, stiff = [2.1 - 0.2j, -0.8 + 0.9j, -1.4 - 0.8j, 0j], {"edges": [1, 3, 4], "region": "stiff"}
        options = "-diffusion_stiff 3 -dirichlet_held 0 -neumann_hot 1"
        self.write("whole.json", shapes.mesh(points, edges[:5], [stiff, {"edges": [0, 3, 4, 2]}])["mesh.json"])
        energy = self.summary(f"solve whole.json {options} -tol 3e-8")["energy"]
        self.assert_energy(shapes.mesh(points, edges, [stiff, {"edges": [0, 3, 5]}, {"edges": [2, 4, 5]}]), options,
                           energy, 3e-8)

    def test_corners_of_a_clamped_plate(self):
        problem = next(problem for problem in problems.discs() if problem.name == "discs-box-0.2-clamped")
        self.write("discs.csv", problem.files["discs.csv"])
        self.assertLessEqual(problem.norm(self.summary(f"{problem.command} -tol 5e-7")), 5e-7)

    def test_reaction_that_is_weak_beside_diffusion(self):
        """u = 10000 + x, and then u = 1 / c."""
        self.assert_energy(shapes.grid([0, 0.4, 1], [0, 0.55, 1]),
                           "-reaction 1e-8 -dirichlet '10000 + x' -source '1e-8*(10000 + x)'",
                           1 + 1e-8 * (1e8 + 1e4 + 1 / 3), 1e-9)
        summary = self.summary("solve meshes/pegboard-4.json -reaction 1e-8 -source 1 -degree 3")
        self.assert_close(summary["energy"], 1e8, 1e-8)

    def test_reaction_in_cells_whose_faintest_bubbles_are_dropped(self):
        """The cells tile a 4 by 1 rectangle."""
        summary = self.summary("solve meshes/pacman-ghost.yaml -tol 1e-10")
        self.assert_close(summary["energy"], series.rectangle(4, 1, reaction=1), 1e-10)

    def test_reaction_in_a_flat_triangle(self):
        """u = 1 / c. The first nodes leave the mass of the bubbles far from definite."""
        for height, c in (0.1, 10), (0.03, 10), (0.03, 100):
            self.assert_energy(shapes.polygon([0j, 1, 0.5 + height * 1j], "abc"), f"-source 1 -reaction {c}",
                               height / 2 / c, 1e-3)

    def test_thin_cells_that_the_smoother_cannot_see(self):
        """u = x - x^2 / 2. There are enough unknowns for CG."""
        mesh = shapes.grid([i / 50 for i in range(41)] + [1], [j / 40 for j in range(41)],
                           lambda i, j: "layered" if i == 40 else "matrix")
        self.assert_energy(mesh, "-diffusion_layered 1,0,1000 -source 1 -dirichlet_left 0", 1 / 3, 1e-3)

    def test_variation_that_is_lost_in_rounding(self):
        """u = 1 / h + x - x^2 / 2."""
        square = shapes.grid([0, 0.4, 1], [0, 0.55, 1])
        for h, tol in (1e-6, 1e-6), (3e-10, 1e-6), (1e-10, 1e-6), (1e-8, 1e-9):
            self.assert_energy(square, f"-source 1 -robin_left {h}", 1 / 3, tol)
        self.assert_refused("solve mesh.json -source 1 -robin_left 1e-14", "rounding", status=3)

    def test_weak_robin_term_with_conjugate_gradients(self):
        """The same u. The dual solution is all but constant."""
        for h, options, ranks in (1e-5, "", 1), (1e-9, "", 2), (1e-9, "-ksp_rtol 1e-14", 1):
            summary = self.summary(f"solve pegboard -size 30 -radius 0 -jitter 0.2 -source 1 -robin_left {h} {options}",
                                   ranks)
            self.assertGreater(summary["iterations"], 1)
            self.assert_close(summary["energy"], 1 / 3, 1e-6)
            self.assert_close(summary["integral"], 1 / h + 1 / 3, 1e-12)

    def test_constant_behind_a_weak_or_partial_robin_term(self):
        for robin in "-robin 1e-9 -ambient 20", "-robin_holes '10*(x>0.5)' -ambient_holes '20*(x>0.5)'":
            summary = self.summary(f"solve meshes/discs-16.csv {robin}")
            self.assert_close(summary["integral"], 20 * summary["area"], 1e-9)

    def test_end_of_a_thin_coat_behind_a_contact(self):
        """The block conducts so well that the coat sees it as an ambient value, which makes a series."""
        thickness, diffusion, resistance, flux = 4.4e-4, 1e-3, 1, 0.16
        self.write("coat.json", grid([0, 1], [0, 0.5, 0.5 + thickness],
                                     lambda x, y: "end" if x == 0 and y > 0.5 else {0: "base", 0.5: "gap"}.get(y),
                                     lambda x, y: "coat" if y > 0.5 else "block"))
        biot = thickness / resistance / diffusion
        roots = np.array([brentq(lambda z: z * math.sin(z) - biot * math.cos(z), k * math.pi, (k + 0.5) * math.pi,
                                 xtol=1e-14) for k in range(2000)])
        squares = (1 + np.sin(2 * roots) / (2 * roots)) / 2
        amplitudes = flux * thickness * np.sin(roots) / (diffusion * roots**2 * squares)
        energy = flux * thickness * np.sum(amplitudes * np.sin(roots) / roots)
        for source in 300, 1000:
            block = (source**2 / 24 + source * flux * thickness / 4) / 1e6
            summary = self.summary(f"solve coat.json -diffusion_block 1e6 -source_block {source} -dirichlet_base 0 "
                                   f"-diffusion_coat {diffusion} -resistance_gap {resistance} -neumann_end {flux} "
                                   "-tol 1e-4")
            self.assert_close(summary["energy"], energy + block, 1e-4)

    def test_narrow_ligaments_between_holes(self):
        """By Keller's theorem, holes and conductors have reciprocal conductivities. A contrast of 1e9 will do."""
        for radius in 0.4999, 0.499999:
            tile = f"homogenize pegboard -size 1 -radius {radius}"
            conducting = self.summary(f"{tile} -discs inclusions -diffusion_inclusions 1e9 -tol 1e-5")["effective"]
            self.assert_close(self.summary(f"{tile} -tol 1e-3")["effective"][0][0] * conducting[1][1], 1, 1e-3)

    def test_weak_robin_term_on_a_cylinder(self):
        """u = 1 / 2 h + (1 - r^2) / 4."""
        self.write("mesh.json", shapes.grid([0, 1], [0, 1])["mesh.json"])
        summary = self.summary("solve mesh.json -axisymmetric -source 1 -robin_right 1e-6 -tol 1e-8")
        self.assert_close(summary["integral"], math.pi * (5e5 + 1 / 8), 1e-8)
        self.assert_close(summary["energy"], math.pi / 8, 1e-8)

    def test_shortfall_keeps_its_summary_when_operators_are_asked_for(self):
        self.write("mesh.json", shapes.grid([0, 0.4, 1], [0, 0.55, 1])["mesh.json"])
        summary = self.summary("solve mesh.json -source 1 -dirichlet 0 -quadrature kress -kress_n 4 "
                               "-stiffness_view binary:K.bin", status=3)
        self.assertGreater(summary["estimate"], 1e-6)

    def test_solver_tolerance_that_is_too_loose(self):
        command = "solve pegboard -size 24 -radius 0 -source 1 -dirichlet 0 -tol 1e-4 -pc_type jacobi -ksp_atol"
        self.assert_refused(f"{command} 1e-2", "-ksp_atol", status=3)
        self.assert_close(self.summary(f"{command} 1e-6")["energy"], series.rectangle(1, 1), 1e-4)


if __name__ == "__main__":
    unittest.main()
