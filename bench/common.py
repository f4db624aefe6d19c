"""What the benchmark scripts share: their problems, starting programs, and tables."""

import argparse
import csv
import json
import os
import shlex
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple, Optional, Sequence

ROOT = Path(__file__).resolve().parents[1]
PHASES = ["read", "mesh", "partition", "assemble", "solve", "output"]
PLATE = "-source 1 -dirichlet 0"
# With nothing to compute, this shows the memory of the program, its libraries and MPI.
EMPTY_RUN = "pegboard -size 1 -radius 0 -dirichlet 0 -degree 1"

ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
# Open MPI 5 reads those that start with PRTE.
SHARED_CORES = {"OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_hwloc_base_binding_policy": "none",
                "OMPI_MCA_mpi_yield_when_idle": "1", "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
                "PRTE_MCA_hwloc_default_binding_policy": "none"}

Row = dict[str, Any]


def fibres(contrast: float = 10) -> str:
    return f"-discs inclusions -diffusion_inclusions {contrast:g} -dirichlet_left 0 -dirichlet_right 1"


PROBLEMS = {"plate": PLATE, "fibres": fibres()}


class RunFailed(SystemExit):
    """Ends the script with the program's own message, unless caught."""


def progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def run_for_json(command: Sequence[str], variables: Optional[dict[str, str]] = None) -> Row:
    """The JSON object that a command prints, among whatever its launcher adds."""
    progress(shlex.join(command))
    try:
        run = subprocess.run(command, env=AS_ROOT | (variables or {}) | dict(os.environ) | ONE_THREAD, check=False,
                             stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace")
    except OSError as error:
        raise RunFailed(f"cannot start {command[0]}: {error.strerror}") from error
    start = ("\n" + run.stdout).find("\n{")
    if run.returncode or start < 0:
        raise RunFailed(f"{shlex.join(command)}\nended with status {run.returncode}:\n{run.stderr}")
    return json.JSONDecoder().raw_decode(run.stdout, start)[0]


@dataclass
class Runner:
    """Starts Lacuna. Without a launcher there is one process."""

    program: Path
    launcher: str = ""
    oversubscribe: bool = False

    def launch(self, program: Path, arguments: str, ranks: int) -> Row:
        launcher = [*shlex.split(self.launcher), "-n", str(ranks)] if self.launcher else []
        return run_for_json([*launcher, str(program), *shlex.split(arguments)],
                            SHARED_CORES if self.oversubscribe else None)

    def solve(self, arguments: str, ranks: int = 1) -> Row:
        """The summary of `lacuna solve`."""
        summary = self.launch(self.program, f"solve {arguments} -summary -", ranks)
        if summary["ranks"] != ranks:
            raise RunFailed(f"{self.launcher} gave {summary['ranks']} ranks, not {ranks}: is it of the right MPI?")
        return summary

    def solve_logged(self, arguments: str, log: Path, ranks: int = 1) -> tuple[Row, list[Row]]:
        """Also gives PETSc's log: a row for each stage, event and rank. The event "summary" is the whole stage."""
        summary = self.solve(f"{arguments} -log_view {quote(f':{log}:ascii_csv')}", ranks)
        with log.open(newline="") as file:
            events = [row for row in csv.DictReader(file) if row["Count"] != "0"]
        log.unlink()
        return summary, events


def run_peer(script: str, arguments: str) -> Row:
    """The report of one of the DOLFINx scripts, with its time where Lacuna's summary has it."""
    report = run_for_json([sys.executable, str(ROOT / "bench" / script), *shlex.split(arguments)])
    return report | {"seconds": {"total": report["total_seconds"]}}


def keep_to_one_core() -> None:
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


class Reference(NamedTuple):
    energy: float
    rounding: float  # half a unit of its last digit, relative
    origin: str


def find_reference(mesh: Path, options: str) -> Reference:
    groups = json.loads((ROOT / "tests/reference.json").read_text(), parse_float=Decimal)
    for case in (case for group in groups.values() if isinstance(group, list) for case in group):
        run = f"{case['run']} ".replace("../tests/cases/", "")
        if run.startswith(f"solve {mesh.name} {options} ") and "expect" in case:
            energy = case["expect"]["energy"][0]
            return Reference(float(energy), 0.5 * 10.0 ** energy.as_tuple().exponent / float(energy), case["origin"])
    raise SystemExit(f"tests/reference.json has no energy for {mesh.name} with {options}")


def quote(word: object) -> str:
    return shlex.quote(str(word))


def median_run(runs: Sequence[Row]) -> Row:
    """The summary whose total time is the median, or the slower of the middle two."""
    return sorted(runs, key=lambda run: run["seconds"]["total"])[len(runs) // 2]


def totals(rows: Sequence[Row], key: str, column: str) -> dict[str, float]:
    """The sum of a column for each value of `key`, and 0 for any other."""
    sums: dict[str, float] = defaultdict(float)
    for row in rows:
        sums[row[key]] += float(row[column])
    return sums


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not positive")
    return int(text)


class HelpFormatter(argparse.RawDescriptionHelpFormatter, argparse.ArgumentDefaultsHelpFormatter):
    pass


def create_parser(description: str, launcher: bool = True) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=HelpFormatter)
    parser.add_argument("--lacuna", type=Path, default=os.environ.get("LACUNA", ROOT / "build/lacuna"),
                        help="the program")
    parser.add_argument("--output", type=Path, default=ROOT / "build/measurements", help="folder for CSV and plots")
    if launcher:
        parser.add_argument("--launcher", default=os.environ.get("LACUNA_MPIEXEC", "mpirun"),
                            help="such as srun or 'mpirun --bind-to core'; -n and the rank count are added")
    return parser


def parse(parser: argparse.ArgumentParser) -> argparse.Namespace:
    args = parser.parse_args()
    args.lacuna, args.output = args.lacuna.resolve(), args.output.resolve()
    if not args.lacuna.is_file():
        parser.error(f"{args.lacuna} does not exist: run ./run build, or give --lacuna")
    args.output.mkdir(parents=True, exist_ok=True)
    return args


def write_csv(path: Path, rows: Sequence[Row]) -> None:
    """The scripts call this after every run, so that a later failure loses nothing."""
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def print_table(title: str, rows: Sequence[Row]) -> None:
    """As Markdown, headed by the keys."""
    lines = [list(rows[0]), ["---"] * len(rows[0]), *([cell_text(value) for value in row.values()] for row in rows)]
    print(f"{title}\n", *(f"| {' | '.join(line)} |" for line in lines), "", sep="\n", flush=True)


def create_figure(panels: int) -> tuple[Any, Any]:
    """A figure and its row of axes. Only a script that plots needs matplotlib."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5 * panels, 4), dpi=110, layout="constrained")
    axes = figure.subplots(1, panels, squeeze=False)[0]
    for panel in axes:
        panel.grid(alpha=0.3)
    return figure, axes
