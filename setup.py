"""Builds the compiled kernel and the checker of proofs. The rest is declared in pyproject.toml."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

MAX_COMPILER_PROCESSES = 4  # This limits the memory.
KERNEL = Path("sage_gdelta/_kernel")
MORE_SOURCES = {"hyperclique_search": sorted(map(str, KERNEL.glob("hyperclique_search/*.cpp")))}

extensions = [
    Extension(
        f"sage_gdelta._kernel.{source.stem}",
        [str(source), *MORE_SOURCES.get(source.stem, [])],
        include_dirs=[str(KERNEL)],
        depends=sorted(map(str, KERNEL.rglob("*.hpp"))),
        language="c++",
        # No -march flag: the vector path is chosen when the program runs.
        extra_compile_args=["-std=c++17", "-O3", "-g0", "-pthread"],
        extra_link_args=["-pthread"],
    )
    for source in sorted(KERNEL.glob("*.pyx"))
]

PROGRAM = Path("sage_gdelta/_checker/check_proof")
CHECKER = Extension(".".join(PROGRAM.parts), [f"{PROGRAM}.cpp"], language="c++")


class BuildWithChecker(build_ext):
    """The checker is a program of its own, so that users run the very one that a referee reads."""

    def get_ext_filename(self, name):
        filename = super().get_ext_filename(name)
        is_checker = name.rpartition(".")[2] == PROGRAM.name
        return str(Path(filename).with_name(PROGRAM.name)) if is_checker else filename

    def build_extensions(self):
        """Compile all sources in one pool: a single extension has the three slowest of them."""
        compile_sources = self.compiler.compile

        def compile_in_pool(sources, *arguments, **options):
            futures = [pool.submit(compile_sources, [s], *arguments, **options) for s in sources]
            return [path for future in futures for path in future.result()]

        self.compiler.compile, self.parallel = compile_in_pool, len(self.extensions)
        with ThreadPoolExecutor(min(os.process_cpu_count() or 1, MAX_COMPILER_PROCESSES)) as pool:
            super().build_extensions()

    def build_extension(self, extension):
        if extension.name != CHECKER.name:
            return super().build_extension(extension)
        flags = ["-std=c++17", "-O3", "-g0"]
        objects = self.compiler.compile(extension.sources, self.build_temp, extra_postargs=flags)
        program = self.get_ext_fullpath(extension.name)
        return self.compiler.link_executable(objects, program, target_lang="c++")


setup(
    ext_modules=[*cythonize(extensions, build_dir="build", language_level=3), CHECKER],
    cmdclass={"build_ext": BuildWithChecker},
)
