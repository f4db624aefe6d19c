"""Runs problems with known answers, and compares each estimate with the true error."""

import argparse
import csv
import json
import math
import os
import resource
import shlex
import subprocess
import tempfile
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Iterable

from .problem import Problem

ROOT = Path(__file__).resolve().parents[2]
HEADER = (f"{'problem':27} {'tol':>7} {'exit':>4} {'estimate':>9} {'error':>9} {'ratio':>8} {'unknowns':>8} "
          f"{'CPU s':>7}")


@dataclass
class Run:
    problem: str
    tol: float
    status: int
    seconds: float
    resolution: float
    estimate: float = math.nan
    error: float = math.nan
    norm_error: float = math.nan
    energy_error: float = math.nan
    unknowns: int = 0
    message: str = ""

    @property
    def resolved(self) -> bool:
        return self.error > self.resolution

    @property
    def false_claim(self) -> bool:
        return self.status == 0 and not self.error <= max(self.tol, self.resolution)

    @property
    def sharp(self) -> bool:
        return self.error / 10 <= self.estimate <= self.error * 10

    def __str__(self) -> str:
        error = f"<{self.resolution:.0e}" if self.error <= self.resolution else f"{self.error:.2e}"
        ratio = f"{self.estimate / self.error:.3g}" if self.resolved else "-"
        remark = "  ABOVE TOL" if self.false_claim else "  timed out" if self.status == 124 else ""
        return (f"{self.problem:27} {self.tol:7.0e} {self.status:4} {self.estimate:9.2e} {error:>9} {ratio:>8} "
                f"{self.unknowns:8} {self.seconds:7.2f}{remark}")


def write_files(problem: Problem, folder: Path) -> None:
    (folder / "meshes").symlink_to(ROOT / "meshes")
    for name, text in problem.files.items():
        (folder / name).write_text(text)


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_problem(problem: Problem, tol: float, arguments: argparse.Namespace) -> Run:
    command = [*shlex.split(arguments.launcher), str(arguments.program.resolve()), *shlex.split(problem.command),
               "-tol", str(tol), *shlex.split(arguments.options), "-summary", "-"]
    with tempfile.TemporaryDirectory() as folder:
        write_files(problem, Path(folder))
        start = cpu_seconds()
        done = subprocess.run(["timeout", "-k", "5", str(arguments.timeout), *command], cwd=folder,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    run = Run(problem.name, tol, done.returncode, cpu_seconds() - start, problem.resolution,
              message=" ".join(done.stderr.split()))
    if done.returncode in (0, 3) and done.stdout:
        summary = json.loads(done.stdout)
        run.estimate = math.inf if summary.get("estimate") is None else summary["estimate"]
        run.unknowns = summary["unknowns"]
        run.norm_error, run.energy_error = problem.norm(summary), problem.energy(summary)
        run.error = max(run.norm_error, run.energy_error)
    return run


def share(count: int, total: int) -> str:
    return f"{count} of {total} ({100 * count / max(total, 1):.1f} %)"


def print_statistics(runs: list[Run]) -> None:
    done = [run for run in runs if run.status == 0]
    resolved = [run for run in runs if run.resolved]
    unresolved = [run for run in runs if run.error <= run.resolution]
    print(f"\nTrue error above T at exit 0:    {share(sum(run.false_claim for run in done), len(done))}")
    print(f"Exit 0:                          {share(len(done), len(runs))}")
    print(f"Estimate within a factor of 10:  {share(sum(run.sharp for run in resolved), len(resolved))}")
    print(f"Left out of that, with an error below the reference's resolution: {len(unresolved)}, of which "
          f"{sum(run.estimate > 10 * run.resolution for run in unresolved)} have an estimate over 10 times it")
    print(f"Exit 0 at a T below the reference's resolution: {sum(run.tol < run.resolution for run in done)}")
    print(f"Mean CPU seconds: {sum(run.seconds for run in runs) / max(len(runs), 1):.2f}")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--program", type=Path, default=os.environ.get("LACUNA", ROOT / "build/lacuna"))
    parser.add_argument("--launcher", default="", help="such as 'mpirun -n 2'")
    parser.add_argument("--options", default="", help="for each run, such as --options='-nystrom_node_factor 0.5'")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each run (default: 60)")
    parser.add_argument("--csv", default=os.devnull, help="also write the runs to this file")
    parser.add_argument("--export", type=Path, metavar="FOLDER",
                        help="run nothing: write each problem's files under FOLDER, and print its command")


def export(problem: Problem, options: str, parent: Path) -> None:
    folder = parent / problem.name
    folder.mkdir(parents=True)
    write_files(problem, folder)
    print(f"cd {folder} && lacuna {problem.command} {options}".rstrip())


def report(runs: Iterable[Run], csv_path: str) -> int:
    """Prints each run as it ends, and then the statistics. Gives 1 if any made a false claim."""
    ended = []
    with open(csv_path, "w", newline="", buffering=1) as file:
        table = csv.DictWriter(file, [column.name for column in fields(Run)])
        table.writeheader()
        print(HEADER)
        for run in runs:
            ended.append(run)
            print(run, flush=True)
            table.writerow(asdict(run))
    print_statistics(ended)
    return int(any(run.false_claim for run in ended))
