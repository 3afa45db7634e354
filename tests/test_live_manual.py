"""The manual as scripts/manual serves it, in a real browser."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit

import psutil
import pytest
from browsing import PATIENCE, program
from playwright.sync_api import expect
from toy_search import TESTS

pytest_plugins = ["browsing"]
SCRIPT = TESTS.parent / "scripts" / "serve_manual.py"
LIVE_BUTTON = "Make the examples live"


@contextmanager
def served(directory):
    """Yield the process and the address that it prints, for a reader with a careless Jupyter."""
    (directory / "jupyter_server_config.py").write_text(
        "c.PasswordIdentityProvider.token = ''\nc.ServerApp.ip = '127.0.0.2'\n"
        "c.ServerApp.allow_origin = '*'\n"
    )
    shutil.copy(directory / "jupyter_server_config.py", directory / "jupyter_notebook_config.py")
    flags = ["--no-browser", "--port=0", "--notebooks", directory / "notebooks"]
    with subprocess.Popen(
        [sys.executable, SCRIPT, *flags],
        env={**os.environ, "JUPYTER_CONFIG_DIR": str(directory)},
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield process, urlsplit(process.stdout.readline().split()[-1])
        finally:
            process.send_signal(signal.SIGTERM)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    directory = tmp_path_factory.mktemp("reader")
    (directory / "notebooks").mkdir()
    (directory / "notebooks" / "section_1.ipynb").write_text("my work")
    return directory


@pytest.fixture(scope="module")
def server(manual, home):
    program("npm")
    with served(home) as started:
        yield started


def visit(page, server, name=""):
    address = server[1]
    page.goto(address._replace(path=address.path + name).geturl())


def make_live(page, button=LIVE_BUTTON):
    page.get_by_role("button", name=button).click()
    expect(page.get_by_role("status")).to_have_text(re.compile(r"^(?!Starting)."))
    expect(page.get_by_role("status")).to_contain_text("Sage is ready", timeout=1)


def run_edited(page, old, new):
    """Return the output of the first cell with ``old`` as its last line, which becomes ``new``."""
    cell = page.locator(".thebe-cell", has_text=old).first
    name = cell.get_attribute("data-thebe-id")
    cell.locator(".CodeMirror").click()
    for key in ("Control+End", *["Backspace"] * len(old)):
        page.keyboard.press(key)
    page.keyboard.type(new)
    page.keyboard.press("Shift+Enter")
    return page.locator(f"[data-thebe-id='{name}'] + [data-output]")


def kernels(server):
    children = psutil.Process(server[0].pid).children()
    return [child for child in children if "sage.repl.ipython_kernel" in child.cmdline()]


def test_an_example_is_edited_and_run(page, server):
    requests = []
    page.on("request", lambda request: requests.append(urlsplit(request.url).path))
    visit(page, server)
    page.wait_for_load_state("networkidle")
    assert [path for path in requests if not path.startswith("/manual/")] == []
    make_live(page)
    output = run_edited(page, "g_delta(13, 2)", "g_delta(14, 2)")
    expect(output).to_have_text("18", use_inner_text=True)

    (kernel,) = kernels(server)
    page.goto("about:blank")
    kernel.wait(timeout=PATIENCE / 1000)


@pytest.mark.slow
def test_an_example_gets_the_variables_of_those_above_it(page, server):
    visit(page, server, "tutorial.html")
    assert not re.search("# random|doctest", page.locator("article").text_content())
    make_live(page)
    output = run_edited(page, "total_modularity(program)", "A = 0; total_modularity(program) + 1")
    expect(output).to_have_text("17", use_inner_text=True)
    expect(page.get_by_role("status")).to_have_text(re.compile(r"ran the \d+ examples above"))
    output = run_edited(page, "B[rows, columns]", "A.ncols()")
    expect(output).to_have_text("5", use_inner_text=True)
    cell = page.locator(".thebe-cell").first
    cell.locator("button.copybtn").click()
    assert page.evaluate("navigator.clipboard.readText()").startswith("from sage_gdelta import")


@pytest.mark.slow
def test_tables_and_plots(page, server):
    visit(page, server, "reference/plots.html")
    make_live(page)
    output = run_edited(page, "plots.excess(range(2, 226))", "plots.excess(range(2, 9))")
    expect(output.locator("img[src^='data:']")).to_have_count(1)
    expect(page.locator("dl.py").first.locator("img")).to_have_count(2)
    output = run_edited(page, "plots.excess(range(2, 9))", "table([[1/2, 2], [3, 4]])")
    expect(output.locator("mjx-container").first).to_be_visible()
    assert "\\" not in output.inner_text()
    output = run_edited(page, "interactive=True)", "interactive=True )")
    expect(output.frame_locator("iframe").locator("canvas")).to_be_visible()


@pytest.mark.slow
def test_sage_can_be_started_again(page, server, tmp_path):
    visit(page, server)
    page.route("**/api/sessions*", lambda route: route.fulfill(status=500))
    page.get_by_role("button", name=LIVE_BUTTON).click()
    expect(page.get_by_role("status")).to_contain_text("Sage did not start")
    page.unroute("**/api/sessions*")
    make_live(page, "Start Sage again")
    run_edited(page, "g_delta(13, 2)", "import os; os._exit(1)")
    expect(page.get_by_role("status")).to_contain_text("Sage has stopped")
    make_live(page, "Start Sage again")
    output = run_edited(page, "import os; os._exit(1)", "g_delta(14, 2)")
    expect(output).to_have_text("18", use_inner_text=True)
    with served(tmp_path) as other:
        visit(page, other)
        make_live(page)
    expect(page.get_by_role("status")).to_contain_text("Sage has stopped")
    page.get_by_role("button", name="Start Sage again").click()
    expect(page.get_by_role("status")).to_contain_text("run scripts/manual")


def test_an_example_can_be_interrupted_in_a_narrow_window(page, server):
    page.set_viewport_size({"width": 400, "height": 700})
    visit(page, server, "tutorial.html")
    make_live(page)
    output = run_edited(page, "g_delta(3, 2)", "g_delta(2^7 + 1, 3, progress=True)")
    expect(output).to_contain_text("g(129, 3) <=")
    button = page.get_by_role("button", name="Interrupt").bounding_box()
    page.mouse.click(button["x"] + button["width"] / 2, button["y"] + button["height"] / 2)
    expect(output).to_contain_text("KeyboardInterrupt: stopped at")


@pytest.mark.parametrize(
    "name",
    [
        "index",
        "command_line",
        pytest.param("long_runs", marks=pytest.mark.slow),
        pytest.param("reference/column_numbers", marks=pytest.mark.slow),
    ],
)
def test_each_block_has_a_button_that_copies_the_input_alone(page, server, name):
    visit(page, server, f"{name}.html")
    blocks = page.locator("div.highlight")
    expect(page.locator("button.copybtn")).to_have_count(blocks.count())
    for block in blocks.all():
        text = block.locator("pre").text_content()
        inputs = re.findall(r"^(?:sage:|\.\.\.\.:|\$) (.*)", text, re.MULTILINE)
        block.locator("button").click()
        copied = page.evaluate("navigator.clipboard.readText()")
        assert copied.splitlines() == (inputs or text.splitlines())


@pytest.mark.slow
def test_a_notebook_is_downloaded_and_opened(page, server, manual, home):
    visit(page, server, "paper/section_2.html")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download notebook").click()
    built = manual / "notebooks" / "section_2.ipynb"
    assert download.value.path().read_bytes() == built.read_bytes()
    page.get_by_role("link", name="Open in Jupyter").click()
    expect(page.locator(".jp-Notebook h1")).to_contain_text("Section 2")
    expect(page.locator(".jp-KernelName")).to_contain_text(re.compile("sage", re.IGNORECASE))
    assert (home / "notebooks" / "section_1.ipynb").read_text() == "my work"
    page.goto(server[1]._replace(path="/notebooks/tutorial.ipynb").geturl())
    with page.expect_popup() as opened:
        page.locator(".jp-Notebook a[href^='/manual/']").first.click()
    expect(opened.value.locator("article")).to_be_visible()


def test_the_server_is_on_loopback_and_wants_its_token(page, server):
    process, address = server
    sockets = psutil.Process(process.pid).net_connections()
    assert {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"} == {"127.0.0.1"}
    for query in ("", "token=wrong"):
        for path in ("/manual/", "/manual/tutorial.html", "/notebooks/tutorial.ipynb"):
            page.goto(address._replace(path=path, query=query).geturl())
            assert urlsplit(page.url).path == "/login"
        kernel = address._replace(path="/api/kernels", query=query).geturl()
        response = page.request.post(kernel)
        assert (response.status, response.headers.get("access-control-allow-origin")) == (403, None)


def test_the_address_needs_no_slash(page, server):
    page.goto(server[1]._replace(path="/manual").geturl())
    expect(page.get_by_role("button", name=LIVE_BUTTON)).to_be_visible()


@pytest.mark.parametrize(
    ("flag", "words"), [("--port=70000", "from 0 to 65535"), (f"--notebooks={SCRIPT}", "is a file")]
)
def test_a_bad_flag_is_named_before_the_build(flag, words):
    done = subprocess.run([sys.executable, SCRIPT, flag], capture_output=True, text=True)
    assert (done.returncode, words in done.stderr.splitlines()[-1]) == (2, True)
    assert "Building" not in done.stderr


def test_without_the_server_the_button_says_what_to_run(page, manual):
    page.goto((manual / "tutorial.html").as_uri())
    page.get_by_role("button", name=LIVE_BUTTON).click()
    expect(page.get_by_role("status")).to_contain_text("run scripts/manual")
