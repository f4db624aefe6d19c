"""The problems with known answers in reference.json. "expect" maps a path in the summary to [value, tolerance],
and "origin" says how to get that value without Lacuna."""

import json

from harness import MESHES, ROOT, LacunaTest, look_up, words


class ReferenceTest(LacunaTest):
    def check_group(self, group):
        for case in json.loads((ROOT / "tests/reference.json").read_text())[group]:
            command, name, *options = words(case["run"])
            arguments = [command, MESHES / name if "." in name else name, *options]
            ranks = case.get("ranks", 1)
            with self.subTest(case["run"]):
                if "exit" in case:
                    self.assert_refused(arguments, case["says"], ranks=ranks, status=case["exit"])
                    continue
                summary = self.summary(arguments, ranks)
                for path, (value, tolerance) in case["expect"].items():
                    with self.subTest(path):
                        self.assert_close(look_up(summary, path), value, tolerance)

    def test_core(self):
        self.check_group("core")

    def test_meshes(self):
        self.check_group("meshes")

    def test_problems(self):
        self.check_group("problems")

    def test_terminals(self):
        self.check_group("terminals")

    def test_coefficients(self):
        self.check_group("coefficients")

    def test_tolerance(self):
        self.check_group("tolerance")

    def test_honesty(self):
        self.check_group("honesty")

    def test_drawings(self):
        self.check_group("drawings")
