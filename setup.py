"""pip builds the C library with CMake, and puts it in the package. $LACUNA_BUILD names a build folder to reuse."""

import os
import re
import shlex
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BinaryDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class BuildWithCMake(build_ext):
    def run(self) -> None:
        build = Path(os.environ.get("LACUNA_BUILD", self.build_temp)).resolve()
        package = Path(self.build_lib, "lacuna").resolve()
        if not (build / "CMakeCache.txt").exists():
            settings = shlex.split(os.environ.get("CMAKE_ARGS", ""))
            subprocess.run(["cmake", "-S", str(ROOT), "-B", str(build), "-DLACUNA_TESTS=OFF", *settings], check=True)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(len(os.sched_getaffinity(0))))
        subprocess.run(["cmake", "--build", str(build), "--target", "lacuna_python", "--parallel", jobs], check=True)
        for earlier in package.glob("*.so*"):
            earlier.unlink()
        subprocess.run(["cmake", "--install", str(build), "--component", "wheel", "--prefix", str(package)], check=True)
        # A wheel holds no links, so the library itself takes the name of the link to it.
        for link in [path for path in package.iterdir() if path.is_symlink()]:
            link.resolve().replace(link)


setup(version=re.findall(r"project\(Lacuna VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
      distclass=BinaryDistribution, cmdclass={"build_ext": BuildWithCMake},
      options={"build": {"build_base": "build-pip"}})
