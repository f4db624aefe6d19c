"""A run that fails ends on every rank with one message, and harms no file."""

import json
import os
import shutil
from unittest import mock

from harness import ENVIRONMENT, LACUNA, MESHES, MPIEXEC, LacunaTest, execute, words

RAMP = "solve meshes/pegboard-4.json -degree 1 -dirichlet x"


class ParallelFailureTest(LacunaTest):
    def test_one_message_on_any_number_of_ranks(self):
        self.write("open.json", '{"version": 1, "vertices": [[0, 0], [1, 0]], "edges": [{"ends": [0, 1]}], '
                                '"cells": [{"edges": [0]}]}')
        for arguments, phrase in [(f"{RAMP} -sorce 1", "-sorce"), ("solve missing.json", "missing.json"),
                                  ("solve open.json", "open.json"), (f"{RAMP} -pc_type nonsense", "nonsense")]:
            # PETSc does not free its own strings when it stops halfway through reading its options.
            leaks = {"ASAN_OPTIONS": "detect_leaks=0"} if "-pc_type" in arguments else {}
            with self.subTest(arguments), mock.patch.dict(ENVIRONMENT, leaks):
                self.assert_refused(arguments, phrase, ranks=3)

    def test_data_that_fail_in_one_corner(self):
        self.assert_refused(f"{RAMP} -degree 2 -source 'sqrt(x + y - 0.1)'", "-source is NaN at (", ranks=3)

    def test_ranks_that_fail_alone_end_those_that_wait_for_them(self):
        sound, failing = [LACUNA, *words(RAMP)], [LACUNA, *words(RAMP), "-reaction", "-1"]
        run = execute([MPIEXEC, "-n", 1, *sound, ":", "-n", 2, *failing], self.folder, 60)
        self.assertEqual(run.returncode, 2, run.stderr)
        self.assertEqual(run.stderr.count("lacuna: error: -reaction must not be negative"), 1, run.stderr)
        self.assertNotIn("PETSC ERROR", run.stderr)

    def test_lone_runs_at_the_same_time_do_not_disturb_each_other(self):
        temporary = self.folder / "temporary"
        temporary.mkdir()
        sweep = 'seq 24 | xargs -P 6 -I {} "$0" -version'
        run = execute(["sh", "-c", sweep, LACUNA], self.folder, 120, OMPI_MCA_orte_tmpdir_base=str(temporary))
        self.assertEqual((run.returncode, run.stderr, run.stdout.count("lacuna")), (0, "", 24))
        self.assertEqual(os.listdir(temporary), [])

    def test_solver_that_does_not_converge_exits_with_3(self):
        self.assert_refused(f"{RAMP} -source 1 -ksp_type cg -pc_type none -ksp_max_it 1", status=3, ranks=2)

    def test_accuracy_out_of_reach_exits_with_3_and_keeps_the_best_result(self):
        self.assert_refused("solve meshes/drum.json -source 1 -dirichlet 'exp(x)' -tol 1e-40 -summary s.json "
                            "-output best.h5", status=3)
        self.assertGreater(json.loads((self.folder / "s.json").read_text())["estimate"], 1e-40)
        self.assertEqual(self.summary("view best.h5")["cells"], 1)


class NothingLostTest(LacunaTest):
    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}

    def test_output_that_cannot_be_written_is_refused_before_the_mesh_is_read(self):
        for options, phrase in [("-output no/r.h5", "no/r.h5"), ("-plot no/u.png", "no/u.png"),
                                ("-summary meshes", "directory"), ("-load_view binary:no/b", "no/b"),
                                ("-output r.vtk", "FILE.h5"), ("-plot u.jpg", "FILE.png"),
                                ("-mass_view hdf5:M.h5", "binary:FILE")]:
            with self.subTest(options):
                self.assert_refused(f"solve missing.json {options}", phrase)
        self.assertEqual(os.listdir(self.folder), ["meshes"])

    def test_output_never_replaces_an_input_or_another_output(self):
        shutil.copy(MESHES / "pegboard-4.json", self.folder / "m.json")
        (self.folder / "link.json").symlink_to("m.json")
        self.write("case.yaml", "mesh: m.json\ndegree: 1\ndirichlet: x\nprobe_file: p.csv\n")
        self.write("p.csv", "0.5,0.5\n")
        before = self.files()
        for arguments in ["mesh m.json -output ./m.json", "solve case.yaml -summary link.json",
                          "solve case.yaml -summary case.yaml", "solve case.yaml -summary p.csv",
                          "solve case.yaml -stiffness_view :m.json", "solve case.yaml -log_view :m.json",
                          "solve case.yaml -output r.h5 -summary r.xdmf",
                          "solve case.yaml -mass_view :a -load_view :a"]:
            with self.subTest(arguments):
                self.assert_refused(arguments)
                self.assertEqual(self.files(), before)

    def test_full_disk_leaves_the_earlier_file_whole(self):
        probes = "-probe " + ",".join(["0.5"] * 400)
        for name, options in [("s.json", f"-summary s.json {probes}"), ("u.png", "-plot u.png"),
                              ("u.pdf", "-plot u.pdf"),
                              ("r.h5", "-output r.h5"), ("K.bin", "-stiffness_view binary:K.bin")]:
            with self.subTest(name):
                self.write(name, "earlier")
                before = self.files()
                run = execute(["prlimit", "--fsize=5000", LACUNA, *words(f"{RAMP} {options}")], self.folder)
                self.assertEqual(run.returncode, 1, run.stderr)
                self.assertEqual(run.stderr.count("lacuna: error: "), 1, run.stderr)
                self.assertIn(name, run.stderr)
                self.assertEqual(self.files(), before)

    def test_result_is_written_into_a_deep_folder_in_parallel(self):
        deep = self.folder / ("a" * 150) / ("b" * 150)
        deep.mkdir(parents=True)
        self.lacuna(f"{RAMP} -output {deep}/r.h5 -resolution none", ranks=2)
        self.assertEqual(os.listdir(deep), ["r.h5"])
        self.assert_close(self.summary(f"view {deep}/r.h5 -probe 0.3,0.2")["probes"][0]["u"], 0.3, 1e-6)

    def test_run_under_nohup_outlives_its_terminal(self):
        os.mkfifo(self.folder / "p.csv")
        # Opening the pipe returns once the program, well past its start-up, reads its probes.
        hang_up = f'nohup "$0" {RAMP} -probe_file p.csv -summary - & (kill -HUP $!; echo 0.3,0.2) >p.csv; wait $!'
        run = execute(["sh", "-c", hang_up, LACUNA], self.folder, 60)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assert_close(json.loads(run.stdout)["probes"][0]["u"], 0.3, 1e-6)

    def test_lost_standard_output_is_a_failure(self):
        run = execute(["sh", "-c", f'"$0" {RAMP} -summary - >/dev/full', LACUNA], self.folder)
        self.assertEqual(run.returncode, 1)
        self.assertIn("cannot write to standard output", run.stderr)
