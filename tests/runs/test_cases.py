"""YAML cases, and the gallery of them in meshes/."""

import json
import os
import shutil

from harness import MESHES, LacunaTest, look_up

# -u'' = 0 with u(0) = 0 and u'(1) = 3 (4 - u(1)): u = 3 x.
COOLED = """mesh: board.json
tol: 1e-4
dirichlet: {left: 0}
robin: {right: 3}
ambient: {right: 4}
"""


class CaseTest(LacunaTest):
    def case(self, text):
        path = self.write("études/case.yaml", text)
        shutil.copy(MESHES / "pegboard-4.json", path.with_name("board.json"))
        return "études/case.yaml"

    def test_paths_are_relative_to_the_case(self):
        case = self.case(COOLED + "summary: s.json\nprobe_file: points.csv\nload_view: ':b.txt'\nlog_view: ':log'\n")
        self.write("études/points.csv", "x,y\n0.3,0.2\n")
        self.lacuna(f"solve {case} -degree 1 -plot u.png", ranks=2)
        self.assert_close(json.loads((self.folder / "études/s.json").read_text())["probes"][0]["u"], 0.9, 1e-6)
        self.assertIn("Lacuna assemble", (self.folder / "études/log").read_text())
        self.assertTrue((self.folder / "études/b.txt").exists())
        self.assertTrue((self.folder / "u.png").exists())

    def test_command_line_replaces_the_same_option_and_the_accuracy(self):
        summary = self.summary(f"solve {self.case(COOLED)} -degree 1 -AMBIENT_right 8")
        self.assert_close(summary["energy"], 36, 1e-7)
        self.assertEqual(summary["dofs"], 73)

    def test_command_line_replaces_another_kind_of_condition(self):
        for text in [COOLED, COOLED.replace("{right: 4}", "4")]:
            self.assert_close(self.summary(f"solve {self.case(text)} -degree 1 -dirichlet_right 5")["energy"], 25, 1e-7)

    def test_command_line_replaces_the_mesh(self):
        summary = self.summary(f"solve {self.case(COOLED)} -degree 1 -mesh pegboard -size 1,1 -discs inclusions")
        self.assertEqual(summary["cells"], 2)

    def test_mistakes_are_located(self):
        for line, phrase in [("sorce: 1", "did you mean -source?"), ("neumann_tpo: 1", 'did you mean "top"?'),
                             ("diffusion: [1, 2, 1]", "not positive definite"), ("reaction:", "needs a value")]:
            with self.subTest(line):
                self.assert_refused(f"solve {self.case(COOLED + line)}", "case.yaml, line 6: ", phrase)
        self.assert_refused(f"solve {self.case('degree: 2')}", "names no mesh")

    def test_mesh_command_leaves_the_outputs_of_a_case_alone(self):
        self.lacuna(f"mesh {self.case(COOLED + 'output: result.h5')}")
        self.assertEqual(sorted(os.listdir(self.folder / "études")), ["board.json", "case.yaml"])


# The answer that each case's comment quotes. With -tol T an H1 error is at most sqrt(T energy).
ANSWERS = {
    "pacman-ghost": ("energy", 0.25759247838632193, 1e-6),
    "perforated-plate": ("energy", 8.0022294809e-05, 1e-6),
    "fibres": ("flux.right", 1.83123588986, 1e-6),
    "fibre-cell": ("effective.0.0", 2.4154673802, 1e-6),
    "drum": ("eigenvalues.2", 14.681970642123893, 1e-8),
    "l-shape": ("probes.0.u", 1.0267919261073, 1e-6),
    "nafems-t4": ("probes.0.u", 18.2537565371, 1e-4),
    "thermal-bridge": ("flux.bottom", 9.491448, 2e-6),
    "heat-sink": ("flux.chip", 800, 1e-9),
    "tube-sheet": ("energy", 29452860.15 * 2e6**2 / 45 * 0.001**4, 1.1e-6),  # from DOLFINx for unit data, in mm
    "pacman": ("energy", 1.20953682240855912, 2e-3),
}


class GalleryTest(LacunaTest):
    def test_each_case_runs_as_its_comment_shows(self):
        for case in sorted(MESHES.glob("*.yaml")):
            commands = [line.split("lacuna ")[1] for line in case.read_text().splitlines() if "#   lacuna " in line]
            with self.subTest(case.name):
                summaries = [self.summary(command) for command in commands]
                summary = summaries[0]
                self.assertTrue(case.stem in ANSWERS or "error" in summary or case.stem == "random-discs",
                                "a case needs a known answer")
                if case.stem == "random-discs":
                    # Hashin and Shtrikman's lower bound on the mean conductivity, and the arithmetic mean above it.
                    (xx, _), (_, yy) = summaries[1]["effective"]
                    self.assertTrue((11 + 0.4 * 9) / (11 - 0.4 * 9) < (xx + yy) / 2 < 0.6 + 0.4 * 10)
                    self.assert_close(summary["regions"]["inclusions"]["area"], 0.4, 1e-9)
                if case.stem in ANSWERS:
                    path, value, tolerance = ANSWERS[case.stem]
                    self.assert_close(look_up(summary, path), value, tolerance)
                if "error" in summary:
                    self.assertLess(summary["error"]["h1"] ** 2, 1e-6 * summary["energy"])
