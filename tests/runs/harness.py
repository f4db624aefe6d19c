"""Runs the program under test, which $LACUNA names, in a scratch folder."""

import json
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any, Sequence, Union

ROOT = Path(__file__).resolve().parents[2]
MESHES = ROOT / "meshes"
LACUNA = Path(os.environ.get("LACUNA", ROOT / "build/lacuna")).resolve()
MPIEXEC = os.environ.get("LACUNA_MPIEXEC", "mpirun")
SANITIZED = "LACUNA_SANITIZED" in os.environ
ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    # When a rank exits with a failure, mpirun adds no text of its own and does not pause.
    "OMPI_MCA_orte_execute_quiet": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
} | dict(os.environ)

Arguments = Union[str, Sequence[object]]
Run = subprocess.CompletedProcess[str]


def words(arguments: Arguments) -> list[str]:
    """A string is split as by a shell; a list may hold paths and numbers."""
    return shlex.split(arguments) if isinstance(arguments, str) else [str(word) for word in arguments]


def execute(command: Arguments, folder: Path, seconds: int = 120, **variables: str) -> Run:
    """A command that outlasts `seconds` is stopped, with its ranks, and has status 124."""
    return subprocess.run(["timeout", "-k", "5", str(seconds), *words(command)], cwd=folder,
                          env=ENVIRONMENT | variables, stdin=subprocess.DEVNULL, capture_output=True,
                          encoding="utf-8", errors="replace", check=False)


def look_up(summary: Any, path: str) -> Any:
    """The entry at a path such as "probes.0.u"."""
    for key in path.split("."):
        summary = summary[int(key)] if isinstance(summary, list) else summary[key]
    return summary


class LacunaTest(unittest.TestCase):
    """Each test runs in self.folder, which starts with only a link to meshes/."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        (self.folder / "meshes").symlink_to(MESHES)

    def write(self, name: str, content: Union[str, bytes]) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def lacuna(self, arguments: Arguments, ranks: int = 1, status: int = 0, **variables: str) -> Run:
        """Runs the program, under mpirun if ranks > 1, and checks its exit status."""
        launcher = [MPIEXEC, "-n", str(ranks)] if ranks > 1 else []
        run = execute([*launcher, LACUNA, *words(arguments)], self.folder, 120, **variables)
        self.assertEqual(run.returncode, status, f"lacuna {arguments}\n{run.stderr}")
        return run

    def summary(self, arguments: Arguments, ranks: int = 1, status: int = 0) -> Any:
        return json.loads(self.lacuna([*words(arguments), "-summary", "-"], ranks, status).stdout)

    def assert_refused(self, arguments: Arguments, *phrases: str, ranks: int = 1, status: int = 2) -> None:
        """The run fails with one message, which has all the phrases, and with no stack trace."""
        message = self.lacuna(arguments, ranks, status).stderr
        self.assertEqual(message.count("lacuna: error: "), 1, message)
        self.assertNotIn("PETSC ERROR", message)
        for phrase in phrases:
            self.assertIn(phrase, message)

    def assert_close(self, value: float, expected: float, tolerance: float) -> None:
        """The tolerance is relative, unless the expected value is 0."""
        self.assertAlmostEqual(value, expected, delta=tolerance * (abs(expected) or 1))
