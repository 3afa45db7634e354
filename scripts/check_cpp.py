"""
Checks the C++ below the current directory with clang-format, and for warnings of -Wall -Wextra.
The files in .clang-format-ignore are left alone.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# Versions format differently, so everyone must use the same.
CLANG_FORMAT = "clang-format-19"
DIRECTORIES = ("sage_gdelta", "tests", "benchmarks")
COMPILER = [
    *shlex.split(os.environ.get("CXX", "c++")),
    *("-x", "c++", "-std=c++17", "-Wall", "-Wextra"),
    *("-I", "sage_gdelta/_kernel", "-isystem", sysconfig.get_path("include")),
]


def sources(pattern: str) -> list[Path]:
    return sorted(path for directory in DIRECTORIES for path in Path(directory).rglob(pattern))


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, capture_output=True, text=True, env={**os.environ, "LC_ALL": "C"}
    )


def format_faults(files: set[Path]) -> str:
    if shutil.which(CLANG_FORMAT) is None:
        message = f"{CLANG_FORMAT} is not installed, so the format of the C++ is not checked\n"
        if os.environ.get("CI"):
            return message
        sys.stderr.write(message)
        return ""
    return run(CLANG_FORMAT, "--dry-run", *sorted(files)).stderr


def cythonized(pyx: Path, directory: Path) -> Path:
    unit = directory / f"{pyx.stem}.cpp"
    subprocess.run([sys.executable, "-m", "cython", "-3", "--cplus", pyx, "-o", unit], check=True)
    return unit


def parts_of(unit: Path, files: set[Path]) -> tuple[set[Path], str]:
    """Return which of ``files`` the unit is made of, or why that cannot be told."""
    listing = run(*COMPILER, "-MM", unit)
    used = files.intersection(Path(os.path.normpath(word)) for word in listing.stdout.split())
    return used, listing.stderr if listing.returncode else ""


def complaints(unit: Path, used: set[Path], optimise: bool) -> str:
    done = run(
        *COMPILER, *(["-O1", "-c", "-o", os.devnull] if optimise else ["-fsyntax-only"]), unit
    )
    if done.returncode:
        return done.stderr
    warnings = re.finditer(r"^(\S+?):\d+:\d+: warning: .*\n", done.stderr, re.MULTILINE)
    return "".join(w[0] for w in warnings if Path(os.path.normpath(w[1])) in used)


def compiler_faults(files: set[Path]) -> str:
    """Compile each file where it is used, so that its templates are instantiated."""
    with (
        tempfile.TemporaryDirectory() as directory,
        ThreadPoolExecutor(os.process_cpu_count()) as pool,
    ):
        generated = pool.map(lambda pyx: cythonized(pyx, Path(directory)), sources("*.pyx"))
        units = [*sources("*.cpp"), *generated]
        parts, faults = map(list, zip(*pool.map(lambda unit: parts_of(unit, files), units)))
        unused, jobs = set(files), []
        for unit, used in sorted(zip(units, parts), key=lambda pair: -len(pair[1])):
            if used:
                # Some warnings need the optimiser, which is slow, so it sees each file once.
                jobs.append(pool.submit(complaints, unit, used, bool(used & unused)))
            unused -= used
        faults += [job.result() for job in jobs]
    faults += [f"{path}: nothing includes it\n" for path in unused]
    return "".join(dict.fromkeys(faults))


def main() -> str | None:
    exempt = map(Path, Path(".clang-format-ignore").read_text().splitlines())
    files = set(sources("*.[ch]pp")).difference(exempt)
    return (files and format_faults(files) + compiler_faults(files)) or None


if __name__ == "__main__":
    sys.exit(main())
