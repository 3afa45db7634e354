"""The page for each stored value, as static files on a phone."""

import csv
import json
import re

import pytest
from playwright.sync_api import expect

from sage_gdelta import is_generic, modularity, read_matrices, tables
from sage_gdelta._cli import main

pytest_plugins = ["browsing"]
WIDTH = 360


@pytest.fixture
def phone(page, manual):
    page.set_viewport_size({"width": WIDTH, "height": 700})
    page.goto((manual / "values.html").as_uri())
    return page


def ask(page, letter, delta, r):
    page.locator("[name=letter]").select_option(letter)
    page.locator("[name=delta]").fill(str(delta))
    page.locator("[name=r]").fill(str(r))
    page.get_by_role("button", name="Go").click()


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth") <= WIDTH


def test_a_cell_opens_its_entry(phone, manual, capsys):
    assert fits(phone)
    phone.get_by_title("g(49, 3) = 26.").click()
    expect(phone.locator("h1")).to_have_text("g(49, 3) = 26")
    assert phone.url == (manual / "values" / "g-49-3.html").as_uri()
    assert fits(phone)
    text = phone.locator("body").inner_text()
    assert tables.lookup(49, 3).proof in text
    assert "Checked:" in text

    path = manual / "values" / phone.get_by_role("link", name="Download").get_attribute("href")
    (A,) = read_matrices(path)
    assert (A.dimensions(), modularity(A), is_generic(A)) == ((3, 26), 49, True)
    phone.get_by_role("button", name="Copy").click()
    expect(phone.get_by_role("button")).to_have_text("Copied")
    assert phone.evaluate("navigator.clipboard.readText()") == path.read_text()

    assert main(phone.locator("pre").last.inner_text().split()[1:]) == 0
    assert "verified: g(49, 3) = 26" in capsys.readouterr().out


def test_the_form_answers_for_any_parameters(phone):
    ask(phone, "h", 5000, 9)
    expect(phone.locator("output")).to_contain_text("gdelta table h 5000 9 --best-known")
    ask(phone, "g", 24, 100)
    expect(phone.locator("output")).to_contain_text(str(tables.lookup(24, 100)))
    ask(phone, "s", 1550, 2)
    expect(phone.locator("h1")).to_have_text(str(tables.lookup(1550, 2)))
    assert fits(phone)


@pytest.mark.parametrize("query", ["g(49,3)", "G+49+3", "49,+3", "g_delta(49,+3)"])
def test_the_search_finds_a_value(page, manual, query):
    page.goto(f"{(manual / 'search.html').as_uri()}?q={query}")
    page.get_by_role("link", name="g(49, 3) = 26").click()
    expect(page.locator("h1")).to_have_text("g(49, 3) = 26")


def test_cells_that_beat_the_literature_stand_out(manual):
    marked = re.findall(r'values/([^.]+)\.html"[^>]*><mark>', (manual / "values.html").read_text())
    assert {"g-40-5", "h-4-3", "h-3-6", "s-3-7"} <= set(marked)
    assert not {"g-39-5", "h-5-3", "h-3-7", "s-2-7"} & set(marked)


def test_every_entry_has_a_cell_a_page_and_a_line(manual):
    directory = manual / "values"
    cells = set(re.findall(r'href="values/([^.]+)\.html"', (manual / "values.html").read_text()))
    assert cells <= {path.stem for path in directory.glob("*.html")}
    with open(directory / "values.csv", newline="") as file:
        rows = {
            (row["kind"], int(row["delta"]), int(row["r"])): row for row in csv.DictReader(file)
        }
    objects = json.loads((directory / "values.json").read_text())
    assert [(each["kind"], each["delta"], each["r"]) for each in objects] == list(rows)
    assert all(len(each["matrix"][0]) == each["lower"] for each in objects)
    for letter in "gsh":
        for entry in tables.entries(letter):
            row = rows[entry.kind, entry.delta, entry.r]
            assert (int(row["lower"]), int(row["upper"])) == (entry.lower, entry.upper)
            assert entry.r == 1 or f"{letter}-{entry.delta}-{entry.r}" in cells
