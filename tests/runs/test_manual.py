"""The commands in the manual work, and so does the run script."""

import json
import os
import re

from harness import LACUNA, ROOT, LacunaTest, execute

PAGES = ["README.md", "docs/tutorial.md", "docs/problems.md", "docs/options.md"]


class ManualTest(LacunaTest):
    def test_commands_in_sh_blocks_run(self):
        """Runs each block whole, with ./run standing for the program, except for the lines that build or test."""
        self.write("bin/lacuna", f'#!/bin/sh\nexec "{LACUNA}" "$@"\n').chmod(0o755)
        (self.folder / "run").symlink_to("bin/lacuna")
        (self.folder / "build").symlink_to("bin")
        blocks = [block for page in PAGES if (ROOT / page).exists()
                  for block in re.findall(r"^```sh\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)]
        self.assertTrue(blocks)
        for block in blocks:
            script = re.sub(r"^(\./run (test|build)|\.ci/run|cmake|cpack|git|cd|sudo|export PATH)\b.*", "", block,
                            flags=re.MULTILINE)
            with self.subTest(block):
                run = execute(["bash", "-ec", script], self.folder, 300, PATH=f"{self.folder}/bin:{os.environ['PATH']}")
                self.assertEqual(run.returncode, 0, run.stderr)

    def test_every_option_is_in_the_reference(self):
        reference = (ROOT / "docs/options.md").read_text()
        names = re.findall(r'\{"(\w+)", OWNER_', (ROOT / "src/options/table.c").read_text())
        self.assertGreater(len(names), 30)
        self.assertEqual([name for name in names if not re.search(rf"`-{name}(\b|_[A-Z])", reference)], [])

    def test_every_public_function_is_tried_with_null(self):
        headers = "".join(path.read_text() for path in (ROOT / "include").glob("**/*.h"))
        tried = (ROOT / "tests/api/test_null_arguments.c").read_text()
        names = re.findall(r"PetscErrorCode (\w+)\(", headers)
        self.assertEqual([name for name in names if f"{name}(" not in tried], [])

    def test_run_names_and_installs_what_is_missing_and_launches_ranks(self):
        mocks = {"dpkg-query": 'case "$*" in *libgts-dev) exit 1;; esac; echo installed',
                 "apt-get": 'echo "$@" >> apt.log; echo chatter', "sudo": 'exec "$@"', "cmake": "echo chatter"}
        for name, script in mocks.items():
            self.write(f"bin/{name}", f"#!/bin/sh\n{script}\n").chmod(0o755)
        run = execute([ROOT / "run", "solve", "meshes/pacman-ghost.yaml", "-summary", "-"], self.folder, 120,
                      PATH=f"{self.folder}/bin:{os.environ['PATH']}", LACUNA_BUILD=str(LACUNA.parent),
                      LACUNA_RANKS="2", PETSC_DIR="")
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertIn("run: installing libgts-dev\n", run.stderr)
        self.assertRegex((self.folder / "apt.log").read_text(), r"install .*-recommends libgts-dev\n")
        self.assertEqual(json.loads(run.stdout)["ranks"], 2)
