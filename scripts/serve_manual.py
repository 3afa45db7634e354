"""Builds the manual, and serves it and its notebooks from a Jupyter server on this machine."""

import argparse
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.serverapp import ServerApp
from tornado import web

ROOT = Path(__file__).resolve().parents[1]
MANUAL = ROOT / "sphinx_docs" / "_build"
THEBE = "thebe@0.9.3"


class FilesBehindToken(JupyterHandler, web.StaticFileHandler):
    """Unlike Jupyter's own handler for files, this lets a page's scripts reach the server."""

    @web.authenticated
    def get(self, path: str, include_body: bool = True) -> Any:
        self.xsrf_token  # noqa: B018 (Reading it sets the cookie that starting a kernel needs.)
        self.set_header("Cache-Control", "no-cache")
        return super().get(path, include_body)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/manual", description=__doc__)
    parser.add_argument("--port", type=port_number, default=8888, help="the first port to try")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--notebooks",
        type=Path,
        default=ROOT / "notebooks",
        metavar="DIRECTORY",
        help="where your copies of the notebooks are kept; default: %(default)s",
    )
    arguments = parser.parse_args()
    try:
        arguments.notebooks.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=arguments.notebooks).close()
    except OSError as error:
        problem = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        parser.exit(
            2, f"{parser.prog}: cannot keep notebooks in {arguments.notebooks}: {problem}\n"
        )
    print("Building the manual.", file=sys.stderr)
    subprocess.run([sys.executable, "-m", "sphinx", "-q", MANUAL.parent, MANUAL], check=True)
    copy_new_notebooks(arguments.notebooks)
    serve(arguments.port, arguments.notebooks, open_browser=not arguments.no_browser)


def port_number(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"must be a number from 0 to 65535, not {text!r}")
    return int(text)


def copy_new_notebooks(directory: Path) -> None:
    """A notebook that is there already may hold the reader's work."""
    for notebook in MANUAL.glob("notebooks/*.ipynb"):
        if not (directory / notebook.name).exists():
            shutil.copy(notebook, directory)


def thebe_route() -> tuple[Any, ...]:
    """Serve a copy from npm. Without one, the browser fetches Thebe when the reader clicks."""
    copy = Path(sys.prefix, "share", THEBE)
    try:
        if not copy.exists():
            with tempfile.TemporaryDirectory(dir=copy.parent) as work:
                command = ["npm", "pack", "--silent", THEBE]
                subprocess.run(command, cwd=work, check=True, capture_output=True, timeout=300)
                subprocess.run(["tar", "xzf", *Path(work).glob("*.tgz")], cwd=work, check=True)
                Path(work, "package", "lib").rename(copy)
    except OSError, subprocess.SubprocessError:
        print("npm gave no copy of Thebe, so live examples need the internet.", file=sys.stderr)
        address = f"https://cdn.jsdelivr.net/npm/{THEBE}/lib/{{0}}"
        return "/thebe/(.*)", web.RedirectHandler, {"url": address, "permanent": False}
    return "/thebe/(.*)", FilesBehindToken, {"path": str(copy)}


def serve(port: int, notebooks: Path, open_browser: bool) -> None:
    # Many settings can take the token away, so Jupyter must read none of the reader's own.
    os.environ["JUPYTER_NO_CONFIG"] = "1"
    settings = {
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.port": port,
        "ServerApp.jpserver_extensions": {"notebook": True, "jupyterlab": True},
        "ServerApp.default_url": "/manual/index.html",
        "ServerApp.root_dir": notebooks.resolve(),
        "ServerApp.open_browser": open_browser,
        "ServerApp.answer_yes": True,  # to the question after Ctrl-C
        "ServerApp.allow_root": True,
        "ServerApp.log_level": "ERROR",
        "IdentityProvider.token": secrets.token_hex(24),
    }
    manual = {"path": str(MANUAL), "default_filename": "index.html"}
    three = {"path": str(Path(sys.prefix, "share/jupyter/nbextensions/threejs-sage"))}
    routes = [
        ("/manual", web.RedirectHandler, {"url": "/manual/", "permanent": False}),
        ("/manual/(.*)", FilesBehindToken, manual),
        ("/nbextensions/threejs-sage/(.*)", FilesBehindToken, three),  # for Sage's 3D plots
        thebe_route(),
    ]
    server = ServerApp.instance()
    server.initialize([f"--{name}={value}" for name, value in settings.items()])
    server.web_app.add_handlers(".*", routes)
    address = f"http://127.0.0.1:{server.port}/manual/?token={server.identity_provider.token}"
    print(f"The manual is at {address}\nCtrl-C stops the server.", flush=True)
    server.start()


if __name__ == "__main__":
    main()
