"""The check of new C++ files really objects, and spares the old ones."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OLD = "inline int  old(int unused){return 1;}\n"
CLEAN = "template <class T>\nbool less(T a, int b) {\n    return a < T(b);\n}\n"
UNIT = '#include "../new.hpp"\n#include "../old.hpp"\nint main() { return less(1u, old(0)); }\n'

pytestmark = pytest.mark.skipif(not shutil.which("clang-format-19"), reason="needs clang-format-19")


@pytest.mark.parametrize(
    ("files", "complaint"),
    [
        ({"new.hpp": CLEAN}, None),
        ({"new.hpp": CLEAN.replace("    ", "  ")}, "should be clang-formatted"),
        ({"new.hpp": CLEAN.replace("T(b)", "b")}, "-Wsign-compare"),
        ({"new.hpp": CLEAN.replace("T(b)", "T(1)")}, "-Wunused-parameter"),
        ({"new.hpp": CLEAN.replace("T(b)", "missing")}, "error"),
        ({"new.hpp": CLEAN, "stray.hpp": CLEAN}, "stray.hpp: nothing includes it"),
    ],
)
def test_the_check(files, complaint, tmp_path):
    kernel = tmp_path / "sage_gdelta" / "_kernel"
    (kernel / "path").mkdir(parents=True)
    for name, text in {"old.hpp": OLD, "path/unit.cpp": UNIT, **files}.items():
        (kernel / name).write_text(text)
    shutil.copy(ROOT / ".clang-format", tmp_path)
    (tmp_path / ".clang-format-ignore").write_text(f"{kernel.relative_to(tmp_path)}/old.hpp\n")
    script = ROOT / "scripts" / "check_cpp.py"
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    if complaint is None:
        assert (done.returncode, done.stderr) == (0, "")
    else:
        assert done.returncode == 1
        assert complaint in done.stderr
