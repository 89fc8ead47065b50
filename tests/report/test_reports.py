"""What a reader sees: in a pipe, as JSON, as SVG, and in a browser."""

import json
import shutil
from xml.etree import ElementTree

import pytest
from pygments.lexers import get_lexer_by_name
from pygments.token import Error, Keyword

import dsref
from tests.support import cli, example, validate

NAMES = ["<script>document.title='x'</script>", "[bold red]a[/]", "</svg>&amp;", "\x1b[31m"]


@pytest.fixture
def marked_up(write):
    data = {"CITIES": NAMES, "Home": NAMES[0], "distance": [[1, 2, 3, 4]] * 4, "x": [0, 1, 2, 0], "y": [0, 0, 1, 2]}
    return [example("salesman")[0], write("d.json", json.dumps(data))]


def test_the_report_puts_the_verdict_last_and_fits_a_pipe():
    done = cli("solve", *example("tour"), "--tree", "--profile")
    assert (done.returncode, done.stdout.split("\n")[-3]) == (0, "OPTIMAL  Seen = 6")
    assert max(map(len, done.stdout.split("\n"))) <= 80
    assert "\x1b" not in done.stdout
    assert all(words in done.stdout for words in ("Avon → ", "tour.dir:", "Cuts by directive", "folded"))


def test_ten_thousand_members_make_a_short_report(write):
    result = dsref.solve(dsref.load(write("big.mod", "var_set T within 1..10000; maximize Z: card(T);")), "cpsat")
    assert "10,000 of 10,000" in str(result)
    assert len(str(result)) < 2000


def test_json_fits_its_schema_and_stands_alone(write):
    model = write("m.mod", "param k; var_set T within {1..2, {'a'}}; maximize Z: k * card(T); solve; display T;")
    done = cli("solve", model, "--json", "--set", "k=0.1", "--enumerate", "optimal", "--show-code", "--tree")
    validate("result", result := json.loads(done.stdout))
    assert (result["objective"], result["objective_exact"], result["solution"]) == (
        0.2,
        "1/5",
        {"T": [[1, "a"], [2, "a"]]},
    )
    assert "T = {(1,a), (2,a)}" in done.stderr


def test_the_demo_shows_a_disagreement_and_succeeds(tmp_path):
    done = cli("demo", cwd=tmp_path)
    assert (done.returncode, done.stdout.count("OPTIMAL"), done.stdout.count("DISAGREE")) == (0, 3, 1)


def test_names_stay_text(marked_up, tmp_path):
    done = cli("solve", *marked_up, "--tree", tmp_path / "t.svg")
    assert NAMES[1] in " ".join(done.stdout.split())
    assert "\x1b" not in done.stdout
    assert NAMES[2] in "".join(ElementTree.parse(tmp_path / "t.svg").getroot().itertext())
    assert "<script>" not in dsref.solve(dsref.load(*marked_up), "native")._repr_html_()


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_the_page_in_a_browser(marked_up, tmp_path):
    sync_api = pytest.importorskip("playwright.sync_api")
    assert cli("solve", *marked_up, "--html", tmp_path / "r.html").returncode == 0
    with sync_api.sync_playwright() as playwright:
        page, requests = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "r.html").as_uri())
        assert (len(requests), page.title()) == (1, "salesman.mod: OPTIMAL Length = 10")
        assert (page.locator("script").count(), page.locator("svg").count()) == (0, 3)
        assert NAMES[0] in page.inner_text("table")
        child = page.locator(".tree details details summary").first
        assert child.is_visible()
        page.locator(".tree summary").first.click()
        assert not child.is_visible()


def test_the_lexer_is_registered():
    kinds = {kind for kind, _ in get_lexer_by_name("dsref").get_tokens(example("loading")[1].read_text())}
    assert Keyword in kinds
    assert Error not in kinds
