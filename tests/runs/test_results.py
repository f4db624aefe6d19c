"""Stored results, XDMF and pictures, through the program and through other people's readers."""

import contextlib
import io
import re
import shutil
import unittest

import h5py
import meshio
import numpy as np
from harness import ROOT, LacunaTest
from matplotlib.image import imread

# V_3 holds u = x^3 - 3 x y^2 + x^2 exactly.
CUBIC = "pegboard -size 3,3 -degree 3 -dirichlet x^3-3*x*y^2+x^2 -source -2 -quadrature_tol 1e-12"
DRAWN_AREA = 1 - 64 / 2 * np.sin(2 * np.pi / 64) / 16  # -resolution 14 gives holes of 64 sides
FIXTURE = ROOT / "tests/io/result-v1.h5"


def cubic(x, y):
    return x**3 - 3 * x * y**2 + x**2


def cubic_gradient(x, y):
    return np.stack([3 * x**2 - 3 * y**2 + 2 * x, -6 * x * y, 0 * x], axis=1)


def areas(mesh):
    corners = mesh.points[mesh.cells_dict["triangle"]]
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2


def tables(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, item: found.update({name: item[()]} if isinstance(item, h5py.Dataset) else {}))
    return found


class Xdmf(LacunaTest):
    def test_meshio_finds_the_values_and_the_area(self):
        self.lacuna(f"solve {CUBIC} -output 'é & <b>.h5' -resolution 14", ranks=2)
        mesh = meshio.read(self.folder / "é & <b>.xdmf")
        x, y = mesh.points.T
        np.testing.assert_allclose(mesh.point_data["u"], cubic(x, y), atol=1e-8)
        np.testing.assert_allclose(mesh.point_data["gradient"], cubic_gradient(x, y), atol=1e-5)
        self.assertGreater(areas(mesh).min(), 0)
        self.assert_close(areas(mesh).sum(), DRAWN_AREA, 1e-12)
        self.assertEqual(set(mesh.cell_data["rank"][0]), {0, 1})
        self.assertEqual(set(mesh.cell_data["cell"][0]), set(range(9)))

    def test_both_readers_of_paraview_find_the_values_and_the_area(self):
        try:
            from vtkmodules.util.numpy_support import vtk_to_numpy
            from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
            from vtkmodules.vtkIOXdmf2 import vtkXdmfReader
            from vtkmodules.vtkIOXdmf3 import vtkXdmf3Reader
        except ImportError:
            self.skipTest("needs python3-paraview; Debian's VTK has no XDMF reader")
        self.lacuna(f"solve {CUBIC} -output 'é & <b>.h5' -resolution 14", ranks=2)
        for reader in vtkXdmfReader(), vtkXdmf3Reader():
            reader.SetFileName(str(self.folder / "é & <b>.xdmf"))
            integrals = vtkIntegrateAttributes()
            integrals.SetInputConnection(reader.GetOutputPort())
            integrals.Update()
            grid = reader.GetOutputDataObject(0)
            x, y, _ = vtk_to_numpy(grid.GetPoints().GetData()).T
            np.testing.assert_allclose(vtk_to_numpy(grid.GetPointData().GetArray("u")), cubic(x, y), atol=1e-8)
            np.testing.assert_allclose(vtk_to_numpy(grid.GetPointData().GetArray("gradient")), cubic_gradient(x, y),
                                       atol=1e-5)
            self.assert_close(integrals.GetOutput().GetCellData().GetArray("Area").GetValue(0), DRAWN_AREA, 1e-12)
            self.assertEqual(grid.GetCellData().GetArray("rank").GetRange(), (0, 1))

    def test_modes_and_regions_are_exported_from_a_stored_result(self):
        self.lacuna(["view", FIXTURE, "-output", "copy.h5", "-resolution", 3])
        mesh = meshio.read(self.folder / "copy.xdmf")
        x, y = mesh.points.T
        np.testing.assert_allclose(mesh.point_data["u_1"], 2 * x**2 - y**2, atol=1e-7)
        np.testing.assert_allclose(mesh.point_data["u_2"], x**2 + 3 * x**2 * y - y**3, atol=1e-7)
        self.assert_close(areas(mesh).sum(), 4, 1e-12)

    def test_region_names_stay_text(self):
        self.write("disc.json", r'''{"version": 1, "vertices": [],
            "edges": [{"type": "circle", "center": [0, 0], "radius": 1}],
            "cells": [{"edges": [0], "region": "<a> & \"é\""}]}''')
        self.lacuna("solve disc.json -degree 1 -dirichlet x -output disc.h5 -resolution 2")
        self.assertEqual(list(meshio.read(self.folder / "disc.xdmf").field_data), ['<a> & "é"'])
        self.lacuna("solve disc.json -degree 1 -dirichlet x -output disc.h5 -resolution none")
        self.assertFalse((self.folder / "disc.xdmf").exists())


class Stored(LacunaTest):
    def test_the_file_does_not_depend_on_the_rank_count(self):
        self.lacuna(f"solve {CUBIC} -output one.h5 -resolution none")
        self.lacuna(f"solve {CUBIC} -output three.h5 -resolution none", ranks=3)
        one, three = tables(self.folder / "one.h5"), tables(self.folder / "three.h5")
        self.assertEqual(one.keys(), three.keys())
        for name in one:
            if name.startswith("mesh"):
                np.testing.assert_array_equal(one[name], three[name], name)
            if name.startswith("solution"):
                np.testing.assert_allclose(one[name], three[name], atol=1e-9, err_msg=name)
        probe = self.summary("view three.h5 -probe 0.3,0.4", ranks=2)["probes"][0]
        self.assert_close(probe["u"], cubic(0.3, 0.4), 1e-8)

    def test_the_h5py_example_reads_the_traces(self):
        self.lacuna("solve pegboard -size 1,1 -degree 2 -dirichlet x^2-y^2+x*y -output plate.h5 -resolution 2")
        example = re.search(r"```python\n(.*?)```", (ROOT / "docs/results.md").read_text("utf-8"), re.DOTALL)[1]
        scope = {}
        with contextlib.chdir(self.folder), contextlib.redirect_stdout(io.StringIO()):
            exec(example, scope)
        with h5py.File(self.folder / "plate.h5") as file:
            middles = sorted(scope["trace"](file, edge, 0.5) for edge in range(5))
        points = np.array([[0.5, 0], [1, 0.5], [0.5, 1], [0, 0.5], [0.25, 0.5]])
        np.testing.assert_allclose(middles, sorted(x * x - y * y + x * y for x, y in points), atol=1e-10)

    @contextlib.contextmanager
    def edited_fixture(self):
        shutil.copyfile(FIXTURE, self.folder / "bad.h5")
        with h5py.File(self.folder / "bad.h5", "r+") as file:
            yield file

    def test_a_truncated_file_is_refused(self):
        self.write("cut.h5", FIXTURE.read_bytes()[:-100])
        self.assert_refused("view cut.h5", "cut.h5", "truncated")

    def test_a_newer_file_is_refused(self):
        with self.edited_fixture() as file:
            file.attrs.modify("version", 99)
        self.assert_refused("view bad.h5", "bad.h5", "version 99")

    def test_one_changed_bit_is_noticed(self):
        for name, ranks in ("solution/traces", 2), ("solution/laplacians", 1), ("solution/drifts", 1):
            with self.edited_fixture() as file:
                file[name][1, 0] = np.nextafter(file[name][1, 0], 9)
            self.assert_refused("view bad.h5", "bad.h5", "damaged", "checksum", ranks=ranks)

    def test_a_missing_table_is_named(self):
        with self.edited_fixture() as file:
            del file["solution/frames"]
        self.assert_refused("view bad.h5", "solution/frames")

    def test_a_mesh_is_not_a_result(self):
        self.lacuna("mesh pegboard -size 1,1 -output mesh.h5")
        self.assert_refused("view mesh.h5", "no solution")


class Pictures(LacunaTest):
    def test_a_picture_does_not_depend_on_the_rank_count(self):
        for ranks in 1, 3:
            self.lacuna(["view", FIXTURE, "-mode", 2, "-plot", f"{ranks}.png", "-plot_size", 400], ranks)
        one, three = imread(self.folder / "1.png"), imread(self.folder / "3.png")
        self.assertEqual(one.shape[1], 400)
        self.assertGreater(one.std(), 0.1)
        self.assertLess((abs(one - three) > 0.02).mean(), 1e-3)  # lines from two ranks blend a little differently

    def test_pdf_and_svg_have_the_width_asked_for(self):
        for name in "u.pdf", "u.svg":
            self.lacuna(["view", FIXTURE, "-plot", name, "-plot_width", 127, "-plot_size", 300], 2)
        self.assertRegex((self.folder / "u.pdf").read_bytes(), rb"(?s)^%PDF.*/MediaBox \[ 0 0 360 .*%%EOF")
        self.assertRegex((self.folder / "u.svg").read_text(), r'(?s)<svg [^>]*width="360pt".*stroke.*</svg>')

    def test_each_field_has_its_own_picture(self):
        pictures = set()
        for field in "gradient", "labels", "partition", "degree":
            self.lacuna(["view", FIXTURE, "-plot", "x.png", "-plot_field", field, "-plot_size", "300,200"])
            pictures.add(imread(self.folder / "x.png")[:, :240].tobytes())
        self.assertEqual(len(pictures), 4)


if __name__ == "__main__":
    unittest.main()
