"""The Python package, from outside the checkout: as built, and as pip installs it."""

import re
import shutil
import sys
import unittest

from harness import LACUNA, MPIEXEC, ROOT, SANITIZED, LacunaTest, execute

BUILD = LACUNA.parent
SCRIPTS = ROOT / "tests/python"


@unittest.skipIf(SANITIZED, "a sanitized library loads only into sanitized programs")
class PythonTest(LacunaTest):
    def python(self, *arguments, ranks=1, path=BUILD / "python", **variables):
        launcher = [MPIEXEC, "-n", ranks] if ranks > 1 else []
        run = execute([*launcher, sys.executable, *arguments], self.folder, 300, PYTHONPATH=str(path), **variables)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        return run.stdout

    def test_in_one_process(self):
        self.python("-m", "unittest", "discover", "-s", SCRIPTS)

    def test_the_manuals_examples_run(self):
        blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(), re.MULTILINE | re.DOTALL)
        energy, flux, _ = map(float, self.python("-c", "".join(blocks)).split())
        self.assert_close(flux, energy, 1e-6)

    def test_on_ranks_with_and_without_mpi4py(self):
        for choice in [[], ["alone"]]:
            with self.subTest(choice):
                self.assertEqual(self.python(SCRIPTS / "on_ranks.py", *choice, ranks=2).count("passed"), 2)

    def test_uncaught_exception_on_one_rank_ends_the_run(self):
        script = "import lacuna; 1 / lacuna.rank(); lacuna.mesh('pegboard')"
        run = execute([MPIEXEC, "-n", 2, sys.executable, "-c", script], self.folder, 60, PYTHONPATH=f"{BUILD}/python")
        self.assertEqual(run.returncode, 1, run.stderr)

    def test_pip_installs_a_package_that_runs_the_example(self):
        source, site = self.folder / "source", self.folder / "site"
        shutil.copytree(ROOT / "python", source / "python")
        for name in ["pyproject.toml", "setup.py", "CMakeLists.txt"]:
            shutil.copy(ROOT / name, source)
        self.python("-m", "pip", "install", "--no-build-isolation", "--no-deps", "--no-index", "--no-cache-dir",
                    "--target", site, source, path="", LACUNA_BUILD=str(BUILD))
        self.assertIn(f"liblacuna.so.0 => {site}/", execute(["ldd", site / "lacuna/_bridge.so"], self.folder).stdout)
        self.assertTrue((site / "lacuna/py.typed").exists())
        self.python(ROOT / "examples/sweep.py", path=site, MPLBACKEND="agg")
        self.assertTrue((self.folder / "sweep.png").read_bytes().startswith(b"\x89PNG"))
