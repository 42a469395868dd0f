"""Puts the libraries that Prumo links inside the wheel, so that it runs where they are not."""

import hashlib
import os
import re
import shutil
import subprocess
from pathlib import Path

# Every Linux has these, and a process must have only one of each.
SYSTEM = re.compile(r"(ld-linux|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+|z|prumo)\.so)")


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True)


def libraries_of(files: list[Path]) -> dict[str, Path]:
    """By the name that they are linked under, with those that they link in turn."""
    found = re.findall(r"(\S+) => (/.+) \(", output("ldd", *files))
    return {name: Path(path).resolve() for name, path in found if not SYSTEM.match(name)}


def copy_notice(library: Path, folder: Path) -> None:
    """The copyright and licence, where Debian's database knows the library's package."""
    if shutil.which("dpkg-query") is None:
        return
    owner = subprocess.run(["dpkg-query", "-S", f"*/{library.parent.name}/{library.name}"],
                           capture_output=True, text=True).stdout.partition(":")[0]
    notice = Path("/usr/share/doc", owner, "copyright")
    if owner and notice.exists():
        folder.mkdir(exist_ok=True)
        shutil.copyfile(notice, folder / f"{owner}.txt")


def bundle_libraries(prefix: Path) -> None:
    """Without patchelf the wheel uses the system's libraries, as a build for this machine may.

    The MPI transport always does, since it must match the system's mpirun.
    """
    if shutil.which("patchelf") is None:
        return
    ours = [prefix / "bin/prumo", prefix / "lib/libprumo.so.1", *prefix.glob("lib/prumo/*.so")]
    folder = prefix / "lib/bundled"
    folder.mkdir()
    # Under names of their own, or another package of the process could be handed our copy.
    names = {}
    for name, path in libraries_of(ours).items():
        digest = hashlib.sha256(path.read_bytes()).hexdigest()[:8]
        names[name] = name.replace(".so", f"-{digest}.so")
        shutil.copyfile(path, folder / names[name])
        output("patchelf", "--set-soname", names[name], folder / names[name])
        copy_notice(path, prefix / "share/doc/prumo/licences")
    replacements = [word for pair in names.items() for word in ("--replace-needed", *pair)]
    for file in [*ours, *folder.iterdir()]:
        places = (f"$ORIGIN/{os.path.relpath(to, file.parent)}" for to in (prefix / "lib", folder))
        output("patchelf", *replacements, file)
        output("patchelf", "--set-rpath", ":".join(places), file)
