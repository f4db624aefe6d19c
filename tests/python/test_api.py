"""The Python package in one process. tests/runs/test_python.py runs this from outside the checkout."""

import gc
import math
import os
import signal
import subprocess
import tempfile
import threading
import unittest
import warnings
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose
from scipy.sparse.linalg import eigsh, spsolve
from shapely.geometry import box

import lacuna

MESHES = Path(__file__).resolve().parents[2] / "meshes"
DISC = MESHES / "drum.json"
# The unit square, with fibres that are no different from the rest.
SQUARE = {"discs": "inclusions"}
FIBRES = np.array([[0.3, 0.3, 0.1], [0.7, 0.6, 0.2]])


class PackageTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(scratch.name)


class OptionsTest(PackageTest):
    def test_arrays_nested_keywords_and_callables(self):
        sizes = []

        def ramp(x, y):
            sizes.append(x.size)
            return 2 * x

        result = lacuna.solve(FIBRES, **SQUARE, diffusion=3, dirichlet={"left": 0, "right": ramp}, tol=1e-10)
        self.assertAlmostEqual(result.energy, 12, places=8)
        self.assertAlmostEqual(result.flux["right"], 6, places=6)
        self.assertGreater(max(sizes), 1)
        points = np.random.default_rng(1).random((2, 3, 2))
        assert_allclose(result(points), 2 * points[..., 0], atol=1e-6)
        assert_allclose(result(points[..., 0], 0.5), 2 * points[..., 0], atol=1e-6)
        assert_allclose(result.gradient(points), np.broadcast_to([2, 0], points.shape), atol=1e-5)
        self.assertAlmostEqual(result([0.25, 0.5]), 0.5, places=6)
        self.assertEqual(result([]).shape, (0,))

    def test_shapely_shape(self):
        frame = box(1000, 0, 1003, 2).difference(box(1001, 0.5, 1002, 1.5))
        result = lacuna.solve(frame, dirichlet=lambda x, y: y, degree=1)
        assert_allclose([result.area, result.energy], 5, rtol=1e-6)

    def test_named_columns_are_kept(self):
        table = np.array([(0.5, 0.5, 0.4, "glass")], dtype=[("x", float), ("y", float), ("d", float), ("region", "U8")])
        self.assertAlmostEqual(lacuna.mesh(table).regions["glass"]["area"], math.pi * 0.04)

    def test_uniform_tensor_is_its_own_effective_tensor(self):
        tensor = np.array([[2, 0.5], [0.5, 1]])
        result = lacuna.homogenize(FIBRES, **SQUARE, diffusion=tensor, tol=1e-11)
        assert_allclose(result.effective, tensor, atol=1e-6)
        assert_allclose(result.gradient([0.1, 0.9], mode=2), [0, 1], atol=1e-4)
        assert_allclose(result.gradient([0.1, 0.9]), [1, 0], atol=1e-4)

    def test_coefficients_may_be_functions(self):
        """Its diffusion and reaction both have the factor 1 + r^2, and u = 1 - r^2."""
        result = lacuna.solve(DISC, diffusion=lambda x, y: 1 + x * x + y * y, reaction=lambda x, y: 1 + x * x + y * y,
                              source="4 + 8*(x^2 + y^2) + 1 - (x^2 + y^2)^2", dirichlet=0, tol=1e-9)
        self.assertAlmostEqual(result.integral, math.pi / 2)

    def test_keywords_override_a_case(self):
        Path("case.yaml").write_text(f"mesh: {DISC}\nsource: 1\ndirichlet: 0\ntol: 1e-3\n")
        result = lacuna.solve("case.yaml", source=4, degree=2, probe=[[0, 0]], exact=lambda x, y: 2 - x * x - y * y)
        self.assertAlmostEqual(result.probes[0]["u"], 1)
        assert_allclose([result.error["l2"], result.error["h1"]], [math.sqrt(math.pi), 0], atol=1e-7)

    def test_petsc_options_end_with_their_call(self):
        problem = {"size": (8, 8), "source": 1, "dirichlet": 0, "degree": 2}
        with self.assertRaises(lacuna.NotConverged) as caught:
            lacuna.solve("pegboard", **problem, ksp={"type": "cg", "max_it": 1}, pc_type="none")
        self.assertIsNone(caught.exception.result)
        self.assertGreater(lacuna.solve("pegboard", **problem).energy, 0)

    def test_one_result_is_the_data_of_another(self):
        # -lap v = 1 - r^2 on the unit disc has v(0) = 3/16.
        first = lacuna.solve(DISC, source=4, dirichlet=0)
        self.assertAlmostEqual(lacuna.solve(DISC, source=first, dirichlet=0, degree=4)([0, 0]), 3 / 16, places=6)

    def test_help_comes_from_the_table(self):
        self.assertIn("count: The number of eigenvalues.", lacuna.eigen.__doc__)
        self.assertNotIn("\ncount:", lacuna.solve.__doc__)


class FailureTest(PackageTest):
    def test_mistakes_raise_the_librarys_message(self):
        for geometry, options, phrase in [
            (DISC, {"sorce": 1}, "did you mean -source"),
            (DISC, {"count": 1}, "not an option of lacuna solve"),
            (DISC, {"dirichlet": {"rin": 0}}, 'did you mean "rim"'),
            (DISC, {"degree": lambda x, y: 1}, "must be a constant"),
            (DISC, {"plot_size": lambda x, y: 1}, "cannot be a function"),
            (DISC, {"source": object()}, "not object"),
            (DISC, {"source": "1\0+x"}, "zero character"),
            (DISC, {"diffusion": [[1, 0], [0.5, 1]]}, "symmetric"),
            (DISC, {"probe": np.zeros((2, 3))}, "rows of x, y"),
            (DISC, {"dirichlet": lambda x, y: x[:1]}, "one for each"),
            (DISC, {"dirichlet": lambda x, y: None}, "one real number"),
            (DISC, {"dirichlet": lambda x, y: x * np.nan}, "-dirichlet is NaN at"),
            (DISC, {"comm": 0}, "communicator"),
            ("missing.json", {}, "missing.json"),
            (np.zeros((2, 5)), {}, "shape"),
            ([[0.5, 0.5, 0.1], [0.2, 0.2, -1]], {}, "^geometry, line 2"),
        ]:
            with self.subTest(phrase), self.assertRaisesRegex(lacuna.BadInput, phrase):
                lacuna.solve(geometry, **options)

    def test_exception_of_a_callable_comes_through(self):
        with self.assertRaisesRegex(KeyError, "steel"):
            lacuna.solve(DISC, dirichlet=0, source=lambda x, y: {}["steel"])

    def test_shortfall_carries_the_best_result(self):
        with self.assertRaises(lacuna.NotConverged) as caught:
            lacuna.solve(DISC, source=1, dirichlet=0, tol=1e-30)
        self.assertAlmostEqual(caught.exception.result.energy, math.pi / 8)

    def test_warning_names_the_callers_line(self):
        result = lacuna.solve(DISC, source=1, dirichlet=0)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            self.assertTrue(np.isnan(result([2, 2])))
        self.assertEqual([(each.category, each.filename) for each in caught], [(lacuna.LacunaWarning, __file__)])

    def test_ctrl_c_stops_the_work_and_the_next_call_runs(self):
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        calls = []

        def source(x, y):
            calls.append(x.size)
            if len(calls) == 1:
                signal.raise_signal(signal.SIGINT)
            return x

        with self.assertRaises(KeyboardInterrupt):
            lacuna.solve("pegboard", size=20, dirichlet=0, source=source, plot="u.png")
        self.assertEqual(len(calls), 1)
        self.assertEqual(os.listdir(), [])
        self.assertAlmostEqual(lacuna.solve(DISC, source=1, dirichlet=0).energy, math.pi / 8)

    def test_closed_result_keeps_only_its_summary(self):
        with lacuna.solve(DISC, source=1, dirichlet=0) as result:
            pass
        self.assertAlmostEqual(result.energy, math.pi / 8)
        self.assertRaisesRegex(lacuna.Error, "closed", result, [0, 0])
        self.assertRaisesRegex(lacuna.BadInput, "no values", lacuna.mesh(DISC), [0, 0])


class OutputTest(PackageTest):
    def test_stored_result_picture_and_triangles(self):
        lacuna.solve(DISC, source=4, dirichlet=0).save("disc.h5")
        gc.collect()
        result = lacuna.load("disc.h5")
        self.assertAlmostEqual(result.energy, 2 * math.pi)
        self.assertTrue(result._repr_png_().startswith(b"\x89PNG"))
        self.assertTrue(lacuna.mesh(DISC)._repr_png_().startswith(b"\x89PNG"))
        x, y, triangles, u = result.triangles(resolution=20)
        assert_allclose(u, 1 - x * x - y * y, atol=1e-7)
        a, b, c = (x + 1j * y)[triangles.T]
        areas = ((b - a).conj() * (c - a)).imag / 2
        self.assertGreater(areas.min(), 0)
        self.assertAlmostEqual(areas.sum(), math.pi, delta=0.01)

    def test_scipy_matrices(self):
        operators = lacuna.assemble(FIBRES, **SQUARE, dirichlet=0, degree=6,
                                    source="2*pi^2*sin(pi*x)*sin(pi*y)")
        lowest = eigsh(operators.stiffness, 1, operators.mass, sigma=0)[0]
        assert_allclose(lowest, 2 * math.pi**2, rtol=1e-4)
        result = operators.result(spsolve(operators.stiffness, operators.load))
        self.assertAlmostEqual(result([0.5, 0.5]), 1, places=2)
        self.assertRaisesRegex(lacuna.BadInput, "laid out", operators.result, [1.0])
        self.assertRaisesRegex(lacuna.BadInput, "needs a solution", lacuna.assemble, DISC, plot="u.png")

    def test_tolerance_chooses_the_space_of_the_matrices(self):
        operators = lacuna.assemble(DISC, dirichlet=0, source=1)
        self.assertAlmostEqual(operators.load @ spsolve(operators.stiffness, operators.load), math.pi / 8)

    def test_other_threads_may_call(self):
        energies = {}

        def solve(source):
            energies[source] = lacuna.solve(DISC, source=lambda x, y: source, dirichlet=0).energy

        threads = [threading.Thread(target=solve, args=(source,)) for source in (1, 2, 3)]
        for step in (threading.Thread.start, threading.Thread.join):
            for thread in threads:
                step(thread)
        assert_allclose([energies[source] for source in (1, 2, 3)], np.array([1, 4, 9]) * math.pi / 8)

    def test_child_processes_inherit_no_settings_of_mpi(self):
        lacuna.rank()
        inherited = subprocess.run(["env", "-0"], capture_output=True, text=True, check=True).stdout.split("\0")
        self.assertEqual([entry for entry in inherited if "MPI" in entry and entry.split("=")[0] not in os.environ], [])
