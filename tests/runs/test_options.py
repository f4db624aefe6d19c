"""The command line: every way to write an option, and every way to get one wrong."""

import json
import os
import pty
import re
import subprocess
from unittest import mock

from harness import ENVIRONMENT, LACUNA, LacunaTest, words

BOARD = "meshes/pegboard-4.json"
# u = x on the unit square: the energy is 1 and the integral 1/2.
RAMP = f"solve {BOARD} -degree 1 -dirichlet x"


class SyntaxTest(LacunaTest):
    def test_value_may_start_with_a_dash(self):
        self.assert_close(self.summary(f"solve {BOARD} -degree 1 -dirichlet -x")["integral"], -0.5, 1e-7)
        self.assert_close(self.summary(f"solve {BOARD} -degree 1 -dirichlet -cos(0)*y")["integral"], -0.5, 1e-7)

    def test_two_dashes_equals_signs_any_case_and_any_order(self):
        summary = self.summary(f"--DEGREE 1 solve -dirichlet_Left=0 {BOARD} --neumann_right=-2")
        self.assert_close(summary["integral"], -1, 1e-7)

    def test_last_of_more_than_512_options_wins(self):
        many = " ".join(f"-diffusion {k}" for k in range(1, 601))
        self.assert_close(self.summary(f"{RAMP} {many}")["energy"], 600, 1e-7)

    def test_mistakes_are_named(self):
        for options, phrase in [
            ("-sorce 1", "did you mean -source?"),
            ("-dirchlet_left 0", "did you mean -dirichlet_left?"),
            ("-conductivity_glass 2", "did you mean -diffusion_glass?"),
            ("-conductivity 2", "did you mean -diffusion?"),
            ("-rhs 1", "did you mean -source?"),
            ("-order 2", "did you mean -degree?"),
            ("-o u.h5", "did you mean -output?"),
            ("-frobnicate", "unknown option -frobnicate"),
            ("-source 1 + x", 'stray argument "+"'),
            ("-source", "-source needs a value"),
            ("-source -reaction 1", "-source needs a value"),
            ("-count 3", "-count is not an option of lacuna solve"),
            ("-probe 0.5,0.5,0.5", "-probe needs pairs"),
            ("-plot_field gradient", "without -plot"),
            ("-mode 2", "only 1"),
            ("-degree 99999999999", "from 1 to 12"),
            ("-source 1,5", "-source"),
            ("-source 'log(x - 2)'", "NaN at ("),
        ]:
            with self.subTest(options):
                self.assert_refused(f"{RAMP} {options}", phrase)

    def test_region_that_holes_lack_names_the_option_that_fills_them(self):
        self.assert_refused("solve meshes/discs-16.csv -diffusion_inclusions 10", "add -discs inclusions")

    def test_command_and_input_are_required(self):
        self.assert_refused("", "expected a command")
        self.assert_refused("slove x.json", "did you mean solve?")
        self.assert_refused("solve -degree 1", "needs an input")
        self.assert_refused(f"eigen {BOARD} -degree 2", "-count")

    def test_mistakes_are_found_before_the_mesh_is_read(self):
        for options in ["-sorce 1", "-exact sin(", "-plot_size 1 -plot u.png", "-mass_view nowhere:m", "-probe a,b"]:
            with self.subTest(options):
                self.assert_refused(f"solve missing.json {options}", options.split()[0])


class PetscOptionsTest(LacunaTest):
    def test_options_reach_both_solvers(self):
        report = self.lacuna(f"{RAMP} -ksp_type cg -pc_type jacobi -ksp_view -nystrom_ksp_converged_reason").stdout
        self.assertIn("type: jacobi", report)
        self.assertIn("nystrom_ solve converged", report)

    def test_option_used_on_only_some_ranks_counts_as_used(self):
        self.lacuna("solve meshes/drum.json -degree 2 -source 1 -dirichlet 0 -nystrom_ksp_max_it 50", ranks=3)

    def test_unused_option_is_refused_but_the_result_is_kept(self):
        self.assert_refused(f"{RAMP} -ksp_tpye cg -summary s.json", "-ksp_tpye was not used", ranks=2)
        self.assert_close(json.loads((self.folder / "s.json").read_text())["energy"], 1, 1e-7)

    # PETSc does not free its own strings when it stops halfway through reading its options.
    @mock.patch.dict(ENVIRONMENT, ASAN_OPTIONS="detect_leaks=0")
    def test_bad_values_are_the_users_mistake(self):
        for options in ["-ksp_type nonsense", "-nystrom_ksp_type nonsense", "-ksp_rtol small", "-ksp_rtol nan",
                        "-ksp_max_it 99999999999999999999", "-pc_type", "-options_file missing.txt",
                        "-log_view nowhere:log"]:
            with self.subTest(options):
                self.assert_refused(f"{RAMP} {options}", options.split()[-1])
        if "sizeof(PetscInt) 8" not in self.lacuna(f"{RAMP} -log_view").stdout:
            self.assert_refused(f"{RAMP} -ksp_max_it 99999999999", "99999999999")

    def test_too_many_options_are_refused_clearly(self):
        self.assert_refused(f"{RAMP} " + " ".join(f"-ksp_{k}" for k in range(600)), "at most 400 options")

    def test_options_file_cannot_hide_part_of_the_problem(self):
        self.write("options.txt", "-source 1\n")
        self.assert_refused(f"{RAMP} -options_file options.txt", "-source belongs on the command line")

    def test_unused_option_in_the_environment_is_no_mistake(self):
        self.lacuna(RAMP, PETSC_OPTIONS="-snes_monitor")


class OutputTest(LacunaTest):
    def test_help_fits_on_one_screen(self):
        for request in ["-h", "--help", *(f"{name} -help" for name in "solve homogenize eigen mesh view".split())]:
            with self.subTest(request):
                lines = self.lacuna(request).stdout.splitlines()
                self.assertTrue(any(line.startswith("usage:") for line in lines))
                self.assertLessEqual(len(lines), 24)
                self.assertLessEqual(max(map(len, lines)), 80)

    def test_version_is_printed_once(self):
        self.assertRegex(self.lacuna("--version", ranks=2).stdout, r"\Alacuna \d+\.\d+\.\d+\n\Z")

    def test_summary_on_standard_output_is_alone_there(self):
        run = self.lacuna(f"{RAMP} -summary - -ksp_view -log_view -load_view -exact x -probe 0.1,0.1 -probe 2,2", 2)
        summary = json.loads(run.stdout)
        self.assertIn("Lacuna assemble", run.stderr)
        self.assertEqual(run.stderr.count("lacuna: warning:"), 1)
        self.assertRegex(run.stdout, r'"x": 0\.10000000000000001')
        self.assertEqual(summary["ranks"], 2)
        self.assertEqual(summary["probes"][1], {"x": 2, "y": 2, "u": None, "grad": None})
        self.assertLess(summary["error"]["h1"], 1e-4)
        self.assertEqual(list(summary["seconds"]), "read mesh partition assemble solve output total".split())
        self.assertEqual(max(summary["seconds"].values()), summary["seconds"]["total"])
        self.assertGreater(summary["peak_mb"], 1)

    def test_report_gives_the_condition_on_each_label(self):
        run = self.lacuna(f"solve {BOARD} -degree 1 -dirichlet_left 0 -robin_right 3 -ambient 4 -neumann_top 0*x")
        for pattern in [r"32 cells", r"left +u = 0", r"right +a du/dn = H \(U - u\), H = 3, U = 4", r"bottom +no flux",
                        r"top +a du/dn = 0\*x", r"Time +\d"]:
            self.assertRegex(run.stdout, pattern)
        self.assert_close(float(re.findall(r"Energy +(\S+)", run.stdout)[0]), 9, 1e-7)
        self.assertEqual(run.stderr, "")

    def test_report_prints_only_digits_that_hold(self):
        report = self.lacuna("solve meshes/pacman-ghost.yaml -tol 1e-5").stdout
        for heading, fewest in [("Energy", 4), ("Integral", 2)]:
            decimals = re.findall(rf"{heading} +0\.(\d+)\n", report)[0]
            self.assertGreaterEqual(len(decimals), fewest)
            # Both are the Fourier series' value, since the source is 1.
            self.assertAlmostEqual(float(f"0.{decimals}"), 0.25759247838632193, delta=1.5 * 10.0 ** -len(decimals))

    def test_progress_is_shown_on_a_terminal_and_then_erased(self):
        screen, terminal = pty.openpty()
        subprocess.run([LACUNA, *words(RAMP)], cwd=self.folder, env=ENVIRONMENT | {"TERM": "xterm"}, timeout=120,
                       stdout=subprocess.DEVNULL, stderr=terminal, check=True)
        os.close(terminal)
        shown = os.read(screen, 1 << 16)
        os.close(screen)
        self.assertIn(b"making the mesh", shown)
        self.assertTrue(shown.endswith(b"\033[K\r"), shown)

    def test_operators_go_to_petsc_viewers(self):
        # On the unit disc the one free function at degree 2 is a multiple of 1 - r^2, for which K = 2 pi,
        # M = pi / 3 and the load of f = 1 is pi / 2.
        self.lacuna("solve meshes/drum.json -degree 2 -source 1 -dirichlet 0 -stiffness_view :K.m:ascii_matlab "
                    "-mass_view :M.m:ascii_matlab -load_view :b.m:ascii_matlab")
        stiffness, mass, load = (float(re.findall(r"-?\d\.\d+e[-+]\d+", (self.folder / f"{name}.m").read_text())[0])
                                 for name in "KMb")
        self.assert_close(stiffness / mass, 6, 1e-7)
        self.assert_close(load ** 2 / stiffness, 3.141592653589793 / 8, 1e-7)
        self.assertEqual(sorted(os.listdir(self.folder)), ["K.m", "M.m", "b.m", "meshes"])
