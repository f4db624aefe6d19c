"""DXF files that another library writes, in each version and both forms."""

import math
from typing import Any

import ezdxf  # type: ignore[import]
from harness import LacunaTest


def plate(version: str) -> Any:
    """A slot of area 200 + 25 pi, less three elliptic holes of pi / 2 from a mirrored array of a block."""
    document = ezdxf.new(version)
    document.layers.add("Maße").freeze()
    document.blocks.new("hole", base_point=(1, 1)).add_circle((1, 1), 0.5)
    model = document.modelspace()
    model.add_polyline2d([(0, 0, 0), (20, 0, 1), (20, 10, 0), (0, 10, 1)], format="xyb", close=True)
    model.add_blockref("hole", (-15, 5), {"xscale": 2, "extrusion": (0, 0, -1)}).grid((1, 3), (0, 5))
    model.add_circle((10, 8), 1, {"layer": "Maße"})
    model.add_text("plate").set_xdata("ACAD", [(1004, b"\0\1"), (1071, 70000), (1040, 0.5)])
    document.layout().add_circle((10, 2), 1)
    return document


class DxfVersions(LacunaTest):
    def test_each_version_and_form(self) -> None:
        for version in "R12", "R2000", "R2018":
            for form in "asc", "bin":
                with self.subTest(version=version, form=form):
                    plate(version).saveas(self.folder / "plate.dxf", fmt=form)
                    self.assert_close(self.summary("mesh plate.dxf")["area"], 200 + 23.5 * math.pi, 1e-12)

    def test_a_name_in_a_code_page_and_a_binary_file_cut_short(self) -> None:
        plate("R2000").saveas(self.folder / "plate.dxf", fmt="bin")
        self.assert_close(self.summary("mesh plate.dxf -layers maße")["area"], math.pi, 1e-12)
        whole = (self.folder / "plate.dxf").read_bytes()
        self.write("short.dxf", whole[:whole.index(b"INSERT") + 3])
        self.assert_refused("mesh short.dxf", "short.dxf, byte", "cut short")

    def test_a_rational_spline_has_the_area_that_the_library_finds(self) -> None:
        document = ezdxf.new()
        points = [(0, 0), (4, -1), (7, 2), (5, 3), (6, 7), (2, 5), (-2, 4), (0, 0)]
        spline = document.modelspace().add_rational_spline(points, [1, 2, 0.5, 3, 1, 0.7, 2, 1], 4,
                                                           [0] * 5 + [1, 1.5, 3] + [4] * 5)
        document.saveas(self.folder / "spline.dxf")
        fine = list(spline.construction_tool().approximate(2000))
        areas = [sum(a.cross(b).z for a, b in zip(ring, ring[1:])) / 2 for ring in (fine, fine[::2])]
        self.assert_close(self.summary("mesh spline.dxf")["area"], (4 * areas[0] - areas[1]) / 3, 1e-8)
