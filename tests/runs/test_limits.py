"""What a cluster does to a run: limits on memory and disk, signals, other MPI-IO layers and profiling."""

import os
import shlex
import signal
import subprocess
import time
import unittest

from harness import ENVIRONMENT, LACUNA, SANITIZED, LacunaTest, execute, words

RAMP = "solve meshes/pegboard-4.json -degree 1 -dirichlet x"
MEGABYTE = 1 << 20


@unittest.skipIf(SANITIZED, "the sanitizer reserves terabytes of addresses")
class MemoryTest(LacunaTest):
    def limited(self, megabytes, arguments):
        command = ["env", "-u", "OPENBLAS_NUM_THREADS", "prlimit", f"--as={megabytes * MEGABYTE}", LACUNA]
        return execute([*command, *words(arguments)], self.folder, 30)

    def test_every_limit_gives_an_answer_or_says_that_memory_ran_out(self):
        # The steps are smaller than the workspace that OpenBLAS would try to map for ever.
        enough = next(limit for limit in range(300, 2000, 60) if self.ends_well(self.limited(limit, RAMP)))
        run = self.limited(enough, "solve pegboard -size 400,400 -degree 4 -dirichlet x")
        self.assertFalse(self.ends_well(run))
        self.assertIn("more ranks", run.stderr)

    def ends_well(self, run):
        self.assertNotEqual(run.returncode, 124, "it spins")
        if "lacuna: error" in run.stderr:
            self.assertEqual(run.returncode, 1)
            self.assertRegex(run.stderr, "memory ran out.*ulimit -v")
        return run.returncode == 0

    def test_blas_starts_no_thread_and_the_process_keeps_its_cores(self):
        os.mkfifo(self.folder / "p.csv")
        # Opening the pipe returns once the program, well past its start-up, reads its probes.
        script = f'"$0" {RAMP} -probe_file p.csv >/dev/null & (cat /proc/$!/status >&3; echo 0,0) 3>&1 >p.csv; wait $!'
        states = [execute(["env", *setting, "sh", "-c", script, LACUNA], self.folder).stdout.splitlines()
                  for setting in (["-u", "OPENBLAS_NUM_THREADS"], ["OPENBLAS_NUM_THREADS=1"])]
        own, asked = ([line for line in state if line.startswith(("Threads:", "Cpus_allowed:"))] for state in states)
        self.assertEqual(len(own), 2)
        self.assertEqual(own, asked)


class DiskTest(LacunaTest):
    def test_result_fits_in_little_more_than_its_size(self):
        save = f"{RAMP} -resolution 2 -output r.h5"
        self.lacuna(save)
        size = (self.folder / "r.h5").stat().st_size
        run = execute(["prlimit", f"--fsize={size + 32768}", LACUNA, *words(save)], self.folder)
        self.assertEqual(run.returncode, 0, run.stderr)

    def test_romio_writes_into_a_folder_with_a_colon(self):
        (self.folder / "run 12:30").mkdir()
        self.lacuna(f"{RAMP} -output 'run 12:30/r.h5' -resolution none", ranks=2, OMPI_MCA_io="^ompio")
        self.assert_close(self.summary("view 'run 12:30/r.h5' -probe 0.3,0.2")["probes"][0]["u"], 0.3, 1e-6)

    def test_signal_while_writing_leaves_only_the_earlier_file(self):
        slow_result = f"{RAMP} -resolution 300 -output out/r.h5"
        slow_matrix = "solve pegboard -size 40,40 -degree 4 -dirichlet x -stiffness_view ascii:out/r.h5"
        for number, arguments in [(signal.SIGINT, slow_result), (signal.SIGTERM, slow_result),
                                  (signal.SIGTERM, slow_matrix)]:
            with self.subTest(number=number, arguments=arguments):
                earlier = self.write("out/r.h5", "earlier")
                self.assertEqual(self.interrupt(arguments, number), -number)
                self.assertEqual((os.listdir(earlier.parent), earlier.read_text()), (["r.h5"], "earlier"))

    def interrupt(self, arguments, number):
        """Sends the signal once a temporary file has something in it."""
        writing = "find out -name '.lacuna*' -size +0"
        with subprocess.Popen(["env", "--default-signal", LACUNA, *words(arguments)], cwd=self.folder,
                              env=ENVIRONMENT | {"OMPI_MCA_orte_tmpdir_base": str(self.folder)}) as process:
            while process.poll() is None and not execute(shlex.split(writing), self.folder).stdout:
                time.sleep(0.005)
            process.send_signal(number)
            return process.wait()


class ProfileTest(LacunaTest):
    def test_nested_logs_are_written_from_a_case(self):
        for kind, mark in [("ascii_flamegraph", ";"), ("ascii_xml", "<?xml")]:
            with self.subTest(kind):
                self.write("case.yaml", f'mesh: meshes/pegboard-4.json\ndegree: 1\ndirichlet: x\n'
                                        f'log_view: ":log.txt:{kind}"\n')
                # PETSc does not free all of its nested log.
                self.lacuna("solve case.yaml", ASAN_OPTIONS="detect_leaks=0")
                self.assertIn(mark, (self.folder / "log.txt").read_text())
