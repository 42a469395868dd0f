"""Builds the wheel: the package, with a whole installation of Prumo in its folder _prefix.

It is pip's build backend (PEP 517). It needs only Python's own modules, so that pip fetches nothing
to build. CMAKE_ARGS adds flags to a new build.
"""

import base64
import contextlib
import csv
import hashlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path
from typing import Iterator

from wheel_libraries import bundle_libraries

ROOT = Path(__file__).resolve().parents[3]
# ctypes binds no Python, so one wheel serves them all.
TAG = "py3-none-" + re.sub(r"\W", "_", sysconfig.get_platform())


def release() -> str:
    found = re.search(r"project\(Prumo VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
    assert found is not None
    return found[1]


def metadata() -> str:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {release()}",
             f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}",
             *(f"Requires-Dist: {needed}" for needed in project["dependencies"])]
    for extra, packages in project["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {needed}; extra == "{extra}"' for needed in packages]
    lines += ["Description-Content-Type: text/markdown", "",
              (ROOT / project["readme"]).read_text(encoding="utf-8")]
    return "\n".join(lines)


def cmake(*arguments: str | Path) -> None:
    if shutil.which("cmake") is None or subprocess.run(["cmake", *arguments]).returncode != 0:
        sys.exit("Prumo could not be built. It needs CMake, Ninja, a C++20 compiler and the "
                 "libraries at the top of its file `dev`; on Debian, `./dev build` installs them.")


@contextlib.contextmanager
def built() -> Iterator[Path]:
    """The checkout's own build if it has one."""
    build = ROOT / "build"
    with contextlib.ExitStack() as cleanup:
        if not (build / "build.ninja").exists():
            # At the depth of `build`, so that the compiler's cache finds the same paths.
            build = Path(cleanup.enter_context(tempfile.TemporaryDirectory("", "build-", ROOT)))
            cmake("-S", ROOT, "-B", build, "-G", "Ninja", "-DPRUMO_TESTS=OFF",
                  "--log-level=WARNING", *shlex.split(os.environ.get("CMAKE_ARGS", "")))
        cmake("--build", build, "--target", "product", "-j", str(len(os.sched_getaffinity(0))))
        yield build


def lay_out(tree: Path, build: Path) -> None:
    installed = tree / "installed"
    subprocess.run(["cmake", "--install", build, "--prefix", installed, "--strip"], check=True,
                   stdout=subprocess.DEVNULL)
    package = (installed / "lib/python/prumo").rename(tree / "prumo")
    prefix = installed.rename(package / "_prefix")
    (prefix / "lib/libprumo.so").unlink()  # a wheel holds no links
    bundle_libraries(prefix)
    script = tree / f"prumo-{release()}.data/scripts/prumo"
    script.parent.mkdir(parents=True)
    script.write_text("#!python\n" + (package / "_command.py").read_text())
    script.chmod(0o755)


def pack(tree: Path, wheel: Path) -> None:
    info = f"prumo-{release()}.dist-info"
    files = {str(path.relative_to(tree)): (path.read_bytes(), os.access(path, os.X_OK))
             for path in sorted(tree.rglob("*")) if path.is_file()}
    files[f"{info}/METADATA"] = metadata().encode(), False
    files[f"{info}/WHEEL"] = (f"Wheel-Version: 1.0\nGenerator: prumo\nRoot-Is-Purelib: false\n"
                              f"Tag: {TAG}\n").encode(), False
    record = io.StringIO()
    rows = csv.writer(record, lineterminator="\n")
    for name, (data, _) in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
        rows.writerow([name, f"sha256={digest}", len(data)])
    rows.writerow([f"{info}/RECORD", "", ""])
    files[f"{info}/RECORD"] = record.getvalue().encode(), False
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, (data, is_program) in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if is_program else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    name = f"prumo-{release()}-{TAG}.whl"
    with built() as build, tempfile.TemporaryDirectory() as tree:
        lay_out(Path(tree), build)
        os.makedirs(wheel_directory, exist_ok=True)
        pack(Path(tree), Path(wheel_directory, name))
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """The files that git tracks."""
    stem = f"prumo-{release()}"
    tracked = subprocess.check_output(["git", "-C", ROOT, "ls-files", "-z"], text=True)
    with tarfile.open(Path(sdist_directory, f"{stem}.tar.gz"), "w:gz") as archive:
        for name in filter(None, tracked.split("\0")):
            archive.add(ROOT / name, f"{stem}/{name}")
        text = metadata().encode()
        entry = tarfile.TarInfo(f"{stem}/PKG-INFO")
        entry.size = len(text)
        archive.addfile(entry, io.BytesIO(text))
    return f"{stem}.tar.gz"


if __name__ == "__main__":
    print(Path(sys.argv[1], build_wheel(sys.argv[1])))
