"""The installed program and library, and projects outside the checkout that build on them."""

import json
import os
import re
import shutil
import sys
import unittest
from pathlib import Path

from harness import LACUNA, ROOT, SANITIZED, LacunaTest, execute

BUILD = LACUNA.parent
OUTSIDE_PROJECT = """cmake_minimum_required(VERSION 3.21)
project(Outside C)
{}
add_executable(poisson poisson.c)
target_link_libraries(poisson PRIVATE Lacuna::lacuna)
"""


@unittest.skipIf(SANITIZED, "a sanitized library links only into sanitized programs")
class PackageTest(LacunaTest):
    def succeed(self, *command, **variables):
        run = execute(command, self.folder, 500, **variables)
        self.assertEqual(run.returncode, 0, f"{command}\n{run.stdout}\n{run.stderr}")
        return run.stdout

    def install(self):
        """Installs, and then moves the whole tree."""
        self.succeed("cmake", "--install", BUILD, "--prefix", self.folder / "staged")
        return (self.folder / "staged").rename(self.folder / "prefix")

    def check_program(self, prefix):
        self.assertIn(f"liblacuna.so.0 => {prefix}/", self.succeed("ldd", prefix / "bin/lacuna"))
        report = self.succeed(prefix / "bin/lacuna", "solve", prefix / "share/lacuna/meshes/pacman-ghost.yaml")
        self.assertRegex(report, r"Energy +0\.2575")
        script = "import lacuna; print(lacuna.__file__, lacuna.mesh('pegboard').cells)"
        found = self.succeed(sys.executable, "-c", script, PYTHONPATH=f"{prefix}/lib/python3/dist-packages")
        self.assertEqual(found, f"{prefix}/lib/python3/dist-packages/lacuna/__init__.py 16\n")

    def configure_outside_project(self, getting_lacuna, *options):
        self.write("outside/CMakeLists.txt", OUTSIDE_PROJECT.format(getting_lacuna))
        shutil.copy(ROOT / "examples/poisson.c", self.folder / "outside")
        self.succeed("cmake", "-S", "outside", "-B", "built", *options)

    def check_outside_project(self, getting_lacuna, *options):
        self.configure_outside_project(getting_lacuna, *options)
        self.succeed("cmake", "--build", "built", "--target", "poisson", "--parallel", 2)
        self.assertIn("flux through the rim 28.566", self.succeed("built/poisson"))

    def test_installed_program_solves_a_case(self):
        self.check_program(self.install())

    def test_library_exports_exactly_what_the_headers_declare(self):
        prefix = self.install()
        library = next(prefix.glob("lib*/**/liblacuna.so"))
        headers = "".join(path.read_text() for path in prefix.glob("include/**/*.h"))
        exported = self.succeed("nm", "-D", "--defined-only", "--format=just-symbols", library).split()
        self.assertCountEqual(exported, re.findall(r"^LACUNA_API [^(]*?(\w+)\(", headers, re.MULTILINE))
        self.assertIn("soname: [liblacuna.so.0]", self.succeed("readelf", "-d", library))

    def test_find_package(self):
        self.check_outside_project("find_package(Lacuna 0.1 REQUIRED)", f"-DCMAKE_PREFIX_PATH={self.install()}")

    def test_pkg_config(self):
        folder = next(self.install().glob("lib*/**/pkgconfig"))
        search = f"{folder}:{os.environ.get('PKG_CONFIG_PATH', '')}"
        flags = self.succeed("pkg-config", "--cflags", "--libs", "lacuna", PKG_CONFIG_PATH=search).split()
        self.succeed("cc", ROOT / "examples/poisson.c", "-o", "poisson", *flags, f"-Wl,-rpath,{folder.parent}")
        self.assertIn("flux through the rim 28.566", self.succeed("./poisson"))

    def test_fetch_content_from_a_git_url(self):
        origin = self.folder / "origin"
        for name in ["cmake", "include", "src"]:
            shutil.copytree(ROOT / name, origin / name)
        shutil.copy(ROOT / "CMakeLists.txt", origin)
        git = ["git", "-C", origin, "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
        for step in [["init", "-b", "main"], ["add", "."], ["commit", "-m", "Lacuna"]]:
            self.succeed(*git, *step)
        self.configure_outside_project(f"include(FetchContent)\nFetchContent_Declare(Lacuna GIT_REPOSITORY "
                                       f"{origin.as_uri()} GIT_TAG main)\nFetchContent_MakeAvailable(Lacuna)",
                                       "-GUnix Makefiles")
        # The examples link to the same target, so one file of each project stands for a second build of everything.
        self.succeed("make", "-C", "built", "poisson.c.o")
        self.succeed("make", "-C", "built/_deps/lacuna-build", "src/cell/nystrom.c.o")
        commands = [entry["command"] for entry in json.loads((self.folder / "built/compile_commands.json").read_text())]
        self.assertRegex(next(command for command in commands if "nystrom.c" in command), " -O[23] ")

    def test_hdf5_needs_no_pkg_config_file(self):
        folders = self.succeed("pkg-config", "--variable", "pc_path", "pkg-config").strip().split(":")
        folders = os.environ.get("PKG_CONFIG_PATH", "").split(":") + folders
        (self.folder / "known").mkdir()
        for file in [file for folder in folders if folder for file in Path(folder).glob("*.pc")]:
            if "hdf5" not in file.name and not (self.folder / "known" / file.name).is_symlink():
                (self.folder / "known" / file.name).symlink_to(file)
        configure = ["cmake", "-S", ROOT, "-DLACUNA_TESTS=OFF", "-B", "found"]
        self.succeed(*configure, PKG_CONFIG_LIBDIR=str(self.folder / "known"), PKG_CONFIG_PATH="")
        flags = json.loads((self.folder / "found/compile_commands.json").read_text())[0]["command"]
        (self.folder / "site/lib").mkdir(parents=True)
        (self.folder / "site/include").symlink_to(
            next(folder for folder in re.findall(r"/\S+", flags) if Path(folder, "H5pubconf.h").exists()))
        (self.folder / "site/lib/libhdf5.so").symlink_to(
            re.findall(r"libhdf5(?:_\w*mpi\w*)?\.so\S* => (\S+)", self.succeed("ldd", LACUNA))[0])
        self.succeed(*configure, HDF5_ROOT=str(self.folder / "site"))
        self.assertIn(f"{self.folder}/site/include", (self.folder / "found/compile_commands.json").read_text())

    def test_installed_manual_man_page_and_completion(self):
        prefix = self.install()
        links = [(page, link) for page in prefix.glob("share/doc/lacuna/**/*.md")
                 for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())]
        self.assertIn("../../lacuna/meshes", [link for _, link in links])
        self.assertEqual([(page.name, link) for page, link in links if not (page.parent / link).exists()], [])
        shown = execute(["man", "--warnings", "-l", prefix / "share/man/man1/lacuna.1"], self.folder, MANWIDTH="200")
        self.assertEqual(shown.stderr, "")
        self.assertRegex(shown.stdout, r"-kress_sigma S\s+The exponent .* from 2 to 20")
        for typed, offered in [("hom", "homogenize"), ("eigen a -cou", "-count"), ("solve a -cou", ""),
                               ("mesh a -discs i", "inclusions"), ("solve a -periodic y", "y")]:
            script = f'source "$1"; COMP_WORDS=(lacuna {typed}); COMP_CWORD={len(typed.split())}; _lacuna; ' \
                     'echo "${COMPREPLY[@]}"'
            found = self.succeed("bash", "-c", script, "bash", prefix / "share/bash-completion/completions/lacuna")
            self.assertEqual(found.strip(), offered)

    def test_petsc_dir_and_arch_choose_the_petsc(self):
        files = self.folder / "petsc/arch-test/lib/pkgconfig"
        description = self.succeed("pkg-config", "--path", "petsc").strip()
        with open(description, encoding="utf-8") as original:
            self.write(str(files / "petsc.pc"), original.read().replace("Cflags:", "Cflags: -DCHOSEN_PETSC"))
        configure = ["cmake", "-S", ROOT, "-DLACUNA_TESTS=OFF", "-B"]
        self.succeed(*configure, "chosen", PETSC_DIR=str(self.folder / "petsc"), PETSC_ARCH="arch-test")
        self.assertIn("-DCHOSEN_PETSC", (self.folder / "chosen/compile_commands.json").read_text())
        run = execute([*configure, "wrong"], self.folder, 120, PETSC_DIR=str(self.folder / "petsc"), PETSC_ARCH="no")
        self.assertIn("PETSC_DIR and PETSC_ARCH lead to", run.stderr)

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "not a Debian system")
    def test_debian_package(self):
        self.succeed("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder / "packed")
        package = next(self.folder.glob("packed/lacuna_*.deb"))
        depends = self.succeed("dpkg-deb", "--field", package, "Depends")
        for name in ["libpetsc-real", "libslepc-real", "libhdf5-openmpi", "libopenblas", "libfftw3", "openmpi-bin"]:
            self.assertIn(name, depends)
        self.succeed("dpkg-deb", "--extract", package, "root")
        self.check_program(self.folder / "root/usr")
