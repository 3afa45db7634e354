"""scripts/setup with a mock of uv, and the files from which it installs."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name
from packaging.version import Version

ROOT = Path(__file__).parents[1]
PYTHON_VERSION = (ROOT / ".python-version").read_text().strip()
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
MOCK_UV = f"""#!/bin/sh
echo "$1" >> "$UV_LOG"
[ "$1" != "$FAILING_COMMAND" ] || exit 2
case $1 in
    venv) mkdir -p .venv/bin && ln -s '{sys.executable}' .venv/bin/python ;;
    pip) [ -x .venv/bin/python ] ;;
esac
"""
REBUILD = ["venv", "pip"]


def write_script(path, text):
    path.unlink(missing_ok=True)
    path.write_text(text)
    path.chmod(0o755)


@pytest.fixture
def checkout(tmp_path):
    directory = tmp_path / "a checkout"
    shutil.copytree(ROOT / "scripts", directory / "scripts")
    for name in (".python-version", "pyproject.toml", "requirements.lock", "setup.py"):
        shutil.copy(ROOT / name, directory)
    (directory / "sage_gdelta" / "_kernel").mkdir(parents=True)
    write_script(tmp_path / "uv", MOCK_UV)
    return directory


def start_setup(checkout, **variables):
    directory = checkout.parent
    environment = {
        **os.environ,
        "PATH": f"{directory}{os.pathsep}{os.environ['PATH']}",
        "UV_LOG": str(directory / "uv.log"),
        "CXX": "true",
        **variables,
    }
    command = [checkout / "scripts" / "setup"]
    return subprocess.Popen(command, cwd="/", env=environment, stderr=subprocess.PIPE, text=True)


def run_setup(checkout, process_count=1, **variables):
    """Return the commands of uv that changed .venv, and the last line of an error, if any."""
    log, error = checkout.parent / "uv.log", None
    log.write_text("")
    for process in [start_setup(checkout, **variables) for _ in range(process_count)]:
        _, stderr = process.communicate()
        if process.returncode:
            error = stderr.splitlines()[-1]
    return [command for command in log.read_text().split() if command in REBUILD], error


def test_a_complete_venv_is_kept(checkout):
    assert run_setup(checkout) == (REBUILD, None)
    assert run_setup(checkout) == ([], None)


@pytest.mark.parametrize("name", ["requirements.lock", "sage_gdelta/_kernel/minors.hpp"])
def test_a_changed_source_is_installed_into_the_same_venv(checkout, name):
    run_setup(checkout)
    (checkout / name).write_text("changed")
    assert run_setup(checkout, FAILING_COMMAND="pip")[1]
    assert run_setup(checkout) == (["pip"], None)


def test_an_incomplete_venv_is_rebuilt(checkout):
    assert run_setup(checkout, FAILING_COMMAND="pip")[1]
    assert run_setup(checkout) == (REBUILD, None)


@pytest.mark.parametrize("command", ["echo Python 3.15.1", "exit 127"])
def test_a_venv_with_another_or_a_broken_python_is_rebuilt(checkout, command):
    run_setup(checkout)
    write_script(checkout / ".venv" / "bin" / "python", f"#!/bin/sh\n{command}\n")
    assert run_setup(checkout) == (REBUILD, None)


def test_a_moved_venv_is_rebuilt(checkout):
    run_setup(checkout)
    assert run_setup(checkout.rename(checkout.with_name("moved"))) == (REBUILD, None)


@pytest.mark.skipif(not shutil.which("flock"), reason="needs flock")
def test_concurrent_calls_build_once(checkout):
    assert run_setup(checkout, process_count=3) == (REBUILD, None)


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"FAILING_COMMAND": "run"}, f"Python {PYTHON_VERSION} is required"),
        ({"CXX": "false"}, "a C++17 compiler"),
    ],
)
def test_a_missing_prerequisite_is_named_before_any_change(checkout, variables, expected):
    (checkout / ".venv").mkdir()
    commands, error = run_setup(checkout, **variables)
    assert expected in error
    assert (commands, (checkout / ".venv").exists()) == ([], True)


def read_locked_versions():
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    # A line with an option or a URL raises here.
    pins = (line.partition(" ;")[0].split("==") for line in lines)
    return {canonicalize_name(name, validate=True): Version(version) for name, version in pins}


def test_the_lock_file_satisfies_pyproject():
    project, versions = PYPROJECT["project"], read_locked_versions()
    groups = [
        PYPROJECT["build-system"]["requires"],
        PYPROJECT["dependency-groups"]["dev"],
        project["dependencies"],
        *project["optional-dependencies"].values(),
    ]
    for requirement in (Requirement(text) for group in groups for text in group):
        assert versions[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_lock_file_has_stable_releases():
    prereleases = [
        name for name, version in read_locked_versions().items() if version.is_prerelease
    ]
    assert prereleases == ["sphinx-basic-ng"]  # The manual's theme requires this beta.


def test_pyproject_admits_only_the_tested_python():
    specifier = SpecifierSet(PYPROJECT["project"]["requires-python"])
    assert list(specifier.filter(f"3.{minor}" for minor in range(30))) == [PYTHON_VERSION]
