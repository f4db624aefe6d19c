#!/usr/bin/python3
"""Lacuna against Gmsh + DOLFINx on one core, from a list of discs to the energy, without start-up.

The programs take turns, and the run of median time counts. Memory is the peak of the whole process. The status is 1
if Lacuna misses an accuracy. The peer needs python3-dolfinx, python3-gmsh and python3-scipy.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

from common import (PROBLEMS, ROOT, Row, RunFailed, Runner, create_figure, create_parser, find_reference,
                    keep_to_one_core, median_run, parse, positive, print_table, progress, quote, run_peer, totals,
                    write_csv)

PEER = "Gmsh + DOLFINx"


class Setting(NamedTuple):
    degree: int
    segments: int


# Tuned for the peer to reach each accuracy on discs-4096.csv.
SETTINGS = {("plate", 1e-6): Setting(5, 10), ("plate", 1e-8): Setting(6, 11),
            ("fibres", 1e-6): Setting(5, 10), ("fibres", 1e-8): Setting(6, 10)}


def parse_setting(text: str) -> Setting:
    degree, segments = text.split(",")
    return Setting(positive(degree), positive(segments))


def run_discs_peer(discs: Path, problem: str, setting: Setting) -> Row:
    return run_peer("dolfinx_discs.py",
                    f"{quote(discs)} --problem {problem} --degree {setting.degree} --segments {setting.segments}")


class Contest:
    """Runs either program, and keeps every run in peer-runs.csv."""

    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        self.references = {problem: find_reference(args.discs, PROBLEMS[problem]) for problem in args.problems}
        self.compiled: set[tuple[str, int]] = set()
        self.rows: list[Row] = []

    def record(self, program: str, problem: str, setting: str, run: Row) -> Row:
        error = abs(run["energy"] / self.references[problem].energy - 1)
        self.rows.append({"program": program, "problem": problem, "setting": setting, "dofs": run["dofs"],
                          "energy": run["energy"], "error": error, "seconds": run["seconds"]["total"],
                          "peak_mb": run["peak_mb"]})
        write_csv(self.args.output / "peer-runs.csv", self.rows)
        return run | {"error": error}

    def lacuna(self, problem: str, tolerance: float) -> Row:
        run = Runner(self.args.lacuna).solve(f"{quote(self.args.discs)} {PROBLEMS[problem]} -tol {tolerance:g}")
        return self.record("Lacuna", problem, f"{tolerance:.0e}", run)

    def peer(self, problem: str, setting: Setting) -> Row:
        if (problem, setting.degree) not in self.compiled:
            run_discs_peer(ROOT / "meshes/discs-16.csv", problem, Setting(setting.degree, 16))
            self.compiled.add((problem, setting.degree))
        run = run_discs_peer(self.args.discs, problem, setting)
        return self.record(PEER, problem, f"p={setting.degree}, {setting.segments}", run)

    def verdict(self, problem: str, error: float, tolerance: float) -> str:
        rounding = self.references[problem].rounding
        return "met" if error + rounding <= tolerance else "missed" if error - rounding > tolerance else "unresolved"

    def compare(self, problem: str, tolerance: float) -> Row:
        setting = self.args.setting or SETTINGS[problem, tolerance]
        pairs = [(self.lacuna(problem, tolerance), self.peer(problem, setting)) for _ in range(self.args.repeats)]
        row: Row = {"problem": problem, "tolerance": tolerance}
        for name, runs in zip(("lacuna", "peer"), zip(*pairs)):
            run = median_run(runs)
            row |= {f"{name}_seconds": run["seconds"]["total"], f"{name}_mb": float(run["peak_mb"]),
                    f"{name}_error": run["error"], f"{name}_accuracy": self.verdict(problem, run["error"], tolerance)}
        return row | {"time_ratio": row["peer_seconds"] / row["lacuna_seconds"],
                      "memory_ratio": row["peer_mb"] / row["lacuna_mb"]}

    def add_curve(self, problem: str) -> None:
        for tolerance in self.args.curve_tolerances:
            self.lacuna(problem, tolerance)
        for setting in self.args.curve_settings:
            try:
                self.peer(problem, setting)
            except RunFailed as failure:
                progress(f"left out of the plot: {failure}")

    def plot(self) -> None:
        figure, axes = create_figure(len(self.references))
        for panel, (problem, reference) in zip(axes, self.references.items()):
            for program in ("Lacuna", PEER):
                rows = [row for row in self.rows if (row["program"], row["problem"]) == (program, problem)]
                points = []
                for setting in {row["setting"] for row in rows}:
                    runs = sorted((row["seconds"], row["error"]) for row in rows if row["setting"] == setting)
                    seconds, error = runs[len(runs) // 2]
                    points.append((seconds, max(error, reference.rounding)))
                    panel.annotate(setting, points[-1], xytext=(5, 3), textcoords="offset points", fontsize=7)
                panel.loglog(*zip(*sorted(points, key=lambda point: -point[1])), "o-", label=program)
            panel.axhline(reference.rounding, color="grey", linestyle=":", label="reference rounding")
            panel.margins(x=0.15)
            panel.set(title=f"{problem}, {self.args.discs.name}", xlabel="seconds on one core",
                      ylabel="relative error in the energy")
            panel.legend(fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.16), ncol=3)
        figure.savefig(self.args.output / "peer.png")


def describe(row: Row) -> Row:
    def side(name: str) -> str:
        seconds, megabytes, error, verdict = (row[f"{name}_{key}"] for key in ("seconds", "mb", "error", "accuracy"))
        return f"{seconds:.3g} s, {megabytes:,.0f} MiB, error {error:.1e}" + f" ({verdict})" * (verdict != "met")

    return {"Problem": row["problem"], "Accuracy": f"{row['tolerance']:.0e}", "Lacuna": side("lacuna"),
            PEER: side("peer"), "Time ratio": row["time_ratio"], "Memory ratio": row["memory_ratio"]}


def race(args: argparse.Namespace) -> bool:
    """Whether Lacuna missed no accuracy."""
    contest, rows = Contest(args), []
    for problem in args.problems:
        for tolerance in args.tolerances:
            rows.append(contest.compare(problem, tolerance))
            write_csv(args.output / "peer.csv", rows)
    print_table(f"{args.discs.name} on one core, median of {args.repeats}", [describe(row) for row in rows])
    for problem, reference in contest.references.items():
        print(f"The reference for the {problem} is {reference.energy} ({reference.origin}). Its rounding alone leaves "
              f"each error uncertain by {reference.rounding:.1e}.")
    print(flush=True)
    if args.curve:
        for problem in args.problems:
            contest.add_curve(problem)
        contest.plot()
    return all(row["lacuna_accuracy"] != "missed" for row in rows)


def pegboard(args: argparse.Namespace, problem: str) -> Row:
    summary, log = Runner(args.lacuna).solve_logged(f"pegboard -size {args.tiles} {PROBLEMS[problem]}",
                                                    args.output / "pegboard.log")
    events = totals(log, "Event Name", "Time")
    seconds = summary["seconds"]
    parts = {"mesh": seconds["mesh"], "cells": events["LacunaCells"], "matrix": events["LacunaMatrix"],
             "global solve": seconds["solve"] - events["LacunaEstimate"], "estimate": events["LacunaEstimate"]}
    parts["other"] = seconds["total"] - sum(parts.values())
    return {"problem": problem, "unknowns": summary["unknowns"], "seconds": seconds["total"],
            **{f"{name} %": 100 * part / seconds["total"] for name, part in parts.items()}}


def main() -> None:
    parser = create_parser(__doc__, launcher=False)
    parser.add_argument("--parts", nargs="+", choices=["race", "pegboard"], default=["race", "pegboard"], help="to run")
    parser.add_argument("--discs", type=Path, default=ROOT / "meshes/discs-4096.csv",
                        help="a list that tests/reference.json knows")
    parser.add_argument("--problems", nargs="+", choices=PROBLEMS, default=list(PROBLEMS), help="to solve")
    parser.add_argument("--tolerances", nargs="+", type=float, default=[1e-6, 1e-8], help="relative, in the energy")
    parser.add_argument("--setting", type=parse_setting, help="the peer's DEGREE,SEGMENTS, in place of the tuned ones")
    parser.add_argument("--repeats", type=positive, default=3, help="runs of each program")
    parser.add_argument("--curve", action="store_true", help="also plot error against time, with further settings")
    parser.add_argument("--curve-tolerances", nargs="*", type=float, default=[1e-3, 1e-4, 1e-5, 1e-7],
                        help="Lacuna's further settings")
    parser.add_argument("--curve-settings", nargs="*", type=parse_setting,
                        default=[Setting(2, 10), Setting(3, 10), Setting(4, 10)], help="the peer's further settings")
    parser.add_argument("--tiles", type=positive, default=128, help="along each side of the pegboard")
    args = parse(parser)
    if not args.setting and not set(args.tolerances) <= {tolerance for _, tolerance in SETTINGS}:
        parser.error("the peer is tuned for 1e-6 and 1e-8 only: give --setting")
    keep_to_one_core()

    accurate = "race" not in args.parts or race(args)
    if "pegboard" in args.parts:
        rows = [pegboard(args, problem) for problem in args.problems]
        write_csv(args.output / "pegboard.csv", rows)
        print_table(f"A pegboard of {args.tiles} x {args.tiles} identical tiles: shares of the time", rows)
    if not accurate:
        raise SystemExit("Lacuna missed an accuracy that it was asked for")


if __name__ == "__main__":
    main()
