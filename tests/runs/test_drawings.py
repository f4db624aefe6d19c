"""What the program says and draws about drawings: their mending, their faults and their names."""

import math

from harness import LacunaTest
from PIL import Image

OPEN_GAP, CROSSING, OPEN_LINE = (0xE0, 0, 0), (0xFF, 0x7A, 0), (0xB5, 0x17, 0x9E)


def lines(*points):
    return "".join(f"0\nLINE\n8\n0\n10\n{a[0]}\n20\n{a[1]}\n11\n{b[0]}\n21\n{b[1]}\n"
                   for a, b in zip(points, points[1:]))


def circle(x, y, radius):
    return f"0\nCIRCLE\n8\n0\n10\n{x}\n20\n{y}\n40\n{radius}\n"


def plate(gap=0.0):
    return lines((0, 0), (4, 0), (4, 2), (0, 2), (0, gap))


class DrawingTest(LacunaTest):
    def draw(self, *entities):
        self.write("part.dxf", f"0\nSECTION\n2\nENTITIES\n{''.join(entities)}0\nENDSEC\n0\nEOF\n")

    def colours(self, name):
        """Those of the picture to the left of its key."""
        with Image.open(self.folder / name) as image:
            return set(image.convert("RGB").crop((0, 0, int(0.75 * image.width), image.height)).getdata())

    def test_a_solve_reports_what_was_mended(self):
        self.draw(plate(1e-4), circle(1, 1, 0.5), circle(1, 1, 0.5), lines((1, 0.2), (1, 1.8)))
        arguments = "solve part.dxf -dirichlet_left 0 -dirichlet_right 1 -tol 1e-3"
        run = self.lacuna(arguments)
        for phrase in ["4 by 2, 1 piece, 1 hole; the file declares no unit", "gaps closed: 1, the widest 0.0001 at (0,",
                       "repeats merged: 1", "Left out    open lines 1"]:
            self.assertIn(phrase, run.stdout)
        self.assertIn("1 open line is left out", run.stderr)
        drawing = self.summary(arguments, ranks=2)["drawing"]
        self.assertEqual((drawing["pieces"], drawing["holes"], drawing["left_out"]), (1, 1, {"open lines": 1}))
        self.assert_close(drawing["gaps"]["widest"], 1e-4, 1e-9)

    def test_an_open_outline_is_refused_and_drawn_and_its_advice_works(self):
        self.draw(plate(0.02), circle(1, 1, 0.5))
        self.assert_refused("mesh part.dxf -plot part.png", "part.dxf: an outline is open", "gap of 0.02", "(0, 0.02)",
                            "-join 0.021", "Wrote part.png", ranks=2)
        self.assertIn(OPEN_GAP, self.colours("part.png"))
        self.assert_close(self.summary("mesh part.dxf -join 0.021")["area"], 7.98 - math.pi / 4, 1e-12)

    def test_crossing_outlines_are_refused_and_drawn(self):
        self.draw(plate(), circle(4, 1, 0.5), lines((-1, 1), (5, 1)))
        self.assert_refused("mesh part.dxf -plot part.png", "outlines cross at (4, ", "the CIRCLE at line", "-fill all")
        self.assertLessEqual({CROSSING, OPEN_LINE}, self.colours("part.png"))

    def test_a_bent_line_that_may_be_a_hole_gets_a_warning(self):
        self.draw(plate(), lines((1, 0.5), (2, 0.5), (2, 1.5), (1, 1.5)))
        self.assertIn("if it is an outline, close its gap of 1 with -join 1.1", self.lacuna("mesh part.dxf").stderr)

    def test_a_file_that_cannot_be_read_leaves_no_picture(self):
        self.draw()
        self.assert_refused("mesh part.dxf -plot part.png", "part.dxf")
        self.assertFalse((self.folder / "part.png").exists())

    def test_nothing_flows_through_a_point(self):
        self.write("squares.wkt", "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 1, 0 0)), ((1 1, 2 1, 2 2, 1 2, 1 1)))")
        summary = self.summary("solve squares.wkt -dirichlet_left 0 -dirichlet_right 1 -source 1")
        self.assert_close(summary["energy"], 2 / 3, 1e-6)
