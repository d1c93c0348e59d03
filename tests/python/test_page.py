"""Drives the web page in Chromium, from a file, and compares what it shows with python-chess."""

import csv
import io
import re
import shutil

import chess
import chess.pgn
import pypdf
import pytest
from conftest import LICHESS, ROOT, SAMPLE, STOCKFISH, games_in, replay
from playwright.sync_api import expect, sync_playwright

LESSON = """\
[Event "Lesson"]
[Date "2026.03.14"]
[White "Émile"]
[Black "North"]
[Result "1/2-1/2"]

{ First paragraph.

Second paragraph. } 1. e4 { [%cal Gg1f3,Rd2d4] [%csl Yd5] [%clk 1:30:00] }
1... e5 { [%clk 0:00:09.5] }
( 1... c5!? { The Sicilian. [#] } 2. Nf3 ( 2. c3 $14 d5 ) ( { Or } $142 2. Nc3 ) 2... d6 $13 )
{ is sharper. } ( 1... e6 ) 2. Nf3 $146 Nc6 3. Bb5! a6?! 4. Bxc6 dxc6
5. Nxe5? { O-O was best. } Qd4 $201 6. Nf3 Qxe4+ $250 7. Qe2 Qxe2+ 8. Kxe2 Bg4
9. d3 O-O-O 1/2-1/2

[Event "Blitz in Łódź"]
[Date "2025.01.02"]
[White "West"]
[Black "East"]
[Result "1-0"]

1. d4 d5 1-0

[Event "Blitz"]
[White "Amber"]
[Black "West"]
[Result "0-1"]

1. f3 e5 2. g4 Qh4# 0-1
"""

# What the board shows, read from the picture: each piece, by where it is drawn.
READ_BOARD = """board => {
    const { left, top, width } = board.getBoundingClientRect();
    board.getAnimations({ subtree: true }).forEach(animation => animation.finish());
    return [...board.querySelectorAll("use")].map(piece => {
        const box = piece.getBoundingClientRect();
        const eighth = offset => Math.floor(8 * offset / width);
        const column = eighth(box.left + box.width / 2 - left);
        return [piece.getAttribute("href"), column, eighth(box.top + box.height / 2 - top)];
    });
}"""


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium")
    assert program, "these tests need Chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, args=["--disable-background-networking"]
        )


@pytest.fixture
def show(browser, tmp_path):
    """Writes a page and opens it. A console error or a request fails the test."""
    complaints, contexts = [], []

    def show(command, games, *args, address="", status=0, **settings):
        if isinstance(games, str):
            (tmp_path / "in.pgn").write_text(games, encoding="utf-8")
            games = tmp_path / "in.pgn"
        path = tmp_path / f"{len(contexts)}.html"
        replay(command, games, *args, "-o", path, status=status)
        contexts.append(browser.new_context(**settings))
        page = contexts[-1].new_page()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("dialog", complaints.append)
        page.on("request", lambda sent: sent.url == path.as_uri() or complaints.append(sent.url))
        page.goto(path.as_uri() + address)
        expect(page.locator("#notice")).to_be_hidden()
        return page

    yield show
    for context in contexts:
        context.close()
    assert not complaints


def squares(page, selector, attribute="data-square"):
    found = page.locator(f"#board {selector}")
    return found.evaluate_all(f"all => all.map(one => one.getAttribute('{attribute}'))")


def assert_shows(page, node, is_flipped=False):
    board = node.board()
    expect(page.locator("#fen")).to_have_value(board.fen())
    shown = {}
    for name, column, row in page.locator("#board svg").evaluate(READ_BOARD):
        colour, role = name[1:].split("-")
        square = chess.square(7 - column, row) if is_flipped else chess.square(column, 7 - row)
        shown[square] = chess.Piece(chess.PIECE_NAMES.index(role), colour == "white")
    assert shown == board.piece_map()
    moved = re.findall("[a-h][1-8]", node.uci()) if node.parent else []
    assert squares(page, ".last-move") == moved
    checked = [chess.square_name(board.king(board.turn))] if board.is_check() else []
    assert squares(page, ".check") == checked


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def saved(page, button):
    with page.expect_download() as download:
        page.click(button)
    return download.value.path().read_text(encoding="utf-8")


def test_keys_and_buttons_step_through_a_game_and_its_side_lines(show):
    page = show("extract", LESSON, address="#game=1")
    game = games_in(LESSON)[0]
    assert_shows(page, game)
    for node in game.mainline():
        press(page, "ArrowRight")
        assert_shows(page, node)
    press(page, "ArrowRight", "f")
    assert_shows(page, game.end(), is_flipped=True)
    page.click("#flip")

    e5, c5, e6 = game.next().variations
    for keys, node in [
        (["Home", "ArrowRight", "ArrowRight", "ArrowDown"], c5),
        (["ArrowRight", "ArrowDown", "ArrowRight"], c5.variations[1].next()),
        (["ArrowUp"], c5.next()),
        (["ArrowLeft", "ArrowDown"], e6),
        (["ArrowDown"], e5),
        (["End", "ArrowLeft"], game.end().parent),
    ]:
        press(page, *keys)
        assert_shows(page, node)
    for button, node in [
        ("first", game),
        ("next", game.next()),
        ("next", e5),
        ("alternative", c5),
        ("previous", game.next()),
        ("last", game.end()),
    ]:
        page.click(f"#{button}")
        assert_shows(page, node)


def in_order_of_text(node):
    """The moves after `node`, as PGN has them."""
    while node.variations:
        yield node.next()
        for side_line in node.variations[1:]:
            yield side_line
            yield from in_order_of_text(side_line)
        node = node.next()


def test_a_click_on_any_move_shows_it_and_its_address_is_a_link(show):
    page = show("extract", LESSON, address="#game=1")
    nodes = list(in_order_of_text(games_in(LESSON)[0]))
    moves = page.locator("#moves .move")
    expect(moves).to_have_count(len(nodes))
    for move, node in zip(moves.all(), nodes, strict=True):
        move.click()
        assert node.san() in move.inner_text()
        assert_shows(page, node)
    moves.nth(5).click()
    assert page.url.endswith("#game=1&ply=4&line=2")
    page.reload()
    assert_shows(page, nodes[5])
    page.go_back()
    assert_shows(page, nodes[-1])


def test_notes_are_shown(show):
    page = show("annotate", LESSON, address="#game=1&ply=2")
    expect(page.locator("#moves .comment").first.locator("p")).to_have_text(
        ["First paragraph.", "Second paragraph."]
    )
    text = " ".join(page.locator("#moves").text_content().split())
    for part in [
        "c5!? The Sicilian. 2. Nf3",
        "c3 ⩲",
        "Or ⌓ 2. Nc3",
        "∞ is sharper. 1… e6",
        "+ $250",
    ]:
        assert part in text
    assert "[" not in text
    outer, inner = (page.locator("#moves .move", has_text=san).first for san in ["c5", "c3"])
    assert outer.bounding_box()["x"] < inner.bounding_box()["x"]

    expect(page.locator(".clock")).to_have_text(["0:09.5", "1:30:00"])
    press(page, "ArrowLeft")
    assert squares(page, ":is(.green, .red, .yellow)", "data-squares") == ["g1f3", "d2d4", "d5"]
    press(page, "m", "m")
    assert squares(page, ".better", "data-squares") == ["e1g1"]
    expect(page.locator(".clock")).to_have_count(0)
    expect(page.locator("#analysis")).to_be_hidden()


def test_variants_and_pockets(show):
    path = ROOT / "data/variants.pgn"
    page = show("extract", path, "--variant", "all", address="#game=1")
    pockets_seen = 0
    for number, game in enumerate(games_in(path.read_text()), 1):
        for node in list(game.mainline())[::9]:
            page.evaluate(f"location.hash = 'game={number}&ply={node.ply()}'")
            assert_shows(page, node)
            for colour, pocket in enumerate(getattr(node.board(), "pockets", [])):
                shown = page.locator(f"#{'bottom' if colour else 'top'}-player .pocket").all()
                letters = (one.get_attribute("data-piece") * int(one.inner_text()) for one in shown)
                assert sorted("".join(letters).lower()) == sorted(str(pocket))
                pockets_seen += len(shown)
    assert pockets_seen > 0


def test_the_list_is_searched_and_sorted_and_back_returns_to_it(show):
    page = show("extract", LESSON)
    whites = page.locator("#rows .white-player")
    expect(whites).to_have_text(["Émile", "West", "Amber"])
    for heading, order in [
        ("White", ["Amber", "Émile", "West"]),
        ("White", ["West", "Émile", "Amber"]),
        ("Date", ["West", "Émile", "Amber"]),
        ("Date", ["Émile", "West", "Amber"]),
    ]:
        page.get_by_role("button", name=re.compile(f"^{heading}")).click()
        expect(whites).to_have_text(order)
    for words, found in [
        ("emile", "Émile"),
        ("ruy 2026.03", "Émile"),
        ("0-1 west", "Amber"),
        ("lodz", "West"),
    ]:
        page.fill("#search", words)
        expect(whites).to_have_text([found])

    # From here on, only the keyboard is used.
    page.fill("#search", "")
    page.keyboard.type("blitz")
    expect(page.locator("#count")).to_have_text("2 of 3 games")
    press(page, "ArrowDown", "Enter")
    expect(page.locator("#heading")).to_contain_text("West – East")
    press(page, "n")
    expect(page.locator("#heading")).to_contain_text("Amber – West")
    press(page, "ArrowRight", "ArrowRight")
    expect(page).to_have_url(re.compile("#game=3&ply=2$"))
    page.go_back()
    expect(page.locator("#heading")).to_contain_text("West – East")
    page.go_back()
    expect(whites).to_have_text(["West", "Amber"])
    expect(page.locator("#rows a").first).to_be_focused()
    page.go_forward()
    page.go_forward()
    assert_shows(page, games_in(LESSON)[2].next().next())
    press(page, "/")
    expect(page.locator("#search")).to_be_focused()


def test_a_review_has_its_graph_counts_and_arrows(show):
    args = [ROOT / "data/lesson.pgn", "--engine", STOCKFISH, "--nodes", "20000", "--review"]
    game = games_in(replay("annotate", *args))[0]
    nodes = list(game.mainline())
    page = show("annotate", *args, address="#game=1")
    for row, side in enumerate(["White", "Black"]):
        counts = [sum(nag in node.nags for node in nodes[row::2]) for nag in (6, 2, 4)]
        values = [game.headers[f"{side}Accuracy"] + "%", *counts, game.headers[f"{side}ACPL"]]
        cells = page.locator("#summary tbody tr").nth(row).locator("td")
        expect(cells).to_have_text([str(value) for value in values])

    judged = [node for node in nodes if node.nags]
    dots = page.locator("#graph .dot").all()
    assert judged
    for dot, node in zip(dots, judged, strict=True):
        dot.click()
        assert_shows(page, node)
        assert squares(page, ".better", "data-squares") == [node.parent.variations[1].uci()]
    graph = page.locator("#graph .graph")
    graph.click(position={"x": graph.bounding_box()["width"] * 2 / len(nodes), "y": 3})
    assert_shows(page, nodes[1])
    page.locator("#summary .blunder button").first.click()
    assert_shows(page, next(node for node in nodes[::2] if 4 in node.nags))


def test_the_list_has_the_accuracy_of_the_table(show):
    page = show("extract", SAMPLE)
    rows = csv.DictReader(io.StringIO(replay("games", SAMPLE, "-c", "game,black_accuracy")))
    values = [row["black_accuracy"] and f"{float(row['black_accuracy']):.0f}%" for row in rows]
    assert any(values) and not all(values)
    assert page.locator("#rows .black-accuracy").all_inner_texts() == values


def test_copying_and_saving(show, tmp_path):
    games = f"A preface.\n\n{LESSON}\n1. e4 Ke7 *\n"
    permissions = ["clipboard-read", "clipboard-write"]
    page = show("annotate", games, address="#game=2&ply=1", status=1, permissions=permissions)
    page.click("#copy-fen")
    expect(page.locator("#toast")).to_have_text("The FEN is copied.")
    assert (
        page.evaluate("navigator.clipboard.readText()") == games_in(LESSON)[1].next().board().fen()
    )
    pgn = replay("annotate", tmp_path / "in.pgn", status=1)
    one = saved(page, "#save")
    assert one in pgn and [game.headers["White"] for game in games_in(one)] == ["West"]
    press(page, "Escape")
    assert saved(page, "#save-all") == pgn
    page.click("#between summary")
    expect(page.locator("#between-text")).to_contain_text("A preface.")
    page.locator("#rows tr").last.click()
    expect(page.locator("#moves")).to_contain_text("1... Ke7: the mover's own piece stands on e7")
    expect(page.locator("#board")).to_be_hidden()


def test_printing_gives_the_open_game_with_its_diagrams(show):
    page = show("extract", LESSON, address="#game=1", color_scheme="dark")
    pdf = pypdf.PdfReader(io.BytesIO(page.pdf()))
    text = " ".join(" ".join(sheet.extract_text() for sheet in pdf.pages).split())
    assert re.findall(r"After (\S+ \S+)", text) == ["1… c5!?", "5. Nxe5?", "5… Qd4"]
    for part in ["Émile – North", "Second paragraph.", "The Sicilian.", "O-O-O", "½–½"]:
        assert part in text
    assert "Amber" not in text and "Copy FEN" not in text


def test_text_stays_text(show):
    markup = "</script><img src=x onerror=alert(1)><a href='javascript:alert(1)'>&amp;<!--<script>"
    tags = ["Event", "White", "Black", "Opening", "ECO", "Round", "Annotator", "Date", "Result"]
    header = "".join(f'[{name} "{markup}"]\n' for name in tags) + '[Site "javascript:alert(1)"]\n'
    moves = f"{{{markup}}} 1. e4? {{{markup} [%cal G{markup}]}} ({{{markup}}} 1. d4)"
    page = show(
        "annotate", f"{markup}\n\n{header}\n{moves} *\n\n{header}\n1. {markup} *\n", status=1
    )
    expect(page.locator("#rows .white-player")).to_have_text([markup] * 2)
    page.click("#between summary")
    for number in (2, 1):
        page.evaluate(f"location.hash = 'game={number}&ply=1'")
        expect(page.locator("#moves .fault")).to_have_count(number - 1)
        expect(page.locator("#moves")).to_contain_text(markup)
        page.pdf()
        expect(page.locator("#sheet h1")).to_contain_text(markup)
        assert page.locator("img, [onerror], a:not([href^='#'])").count() == 0
        assert page.locator("script").count() == 2


def test_the_page_forbids_itself_requests(browser, tmp_path):
    replay("extract", SAMPLE, "-o", tmp_path / "page.html")
    (tmp_path / "beside.svg").write_text("<svg xmlns='http://www.w3.org/2000/svg'/>")
    page = browser.new_page()
    page.goto((tmp_path / "page.html").as_uri())
    refused = page.evaluate("""new Promise(done => {
        document.onsecuritypolicyviolation = event => done(event.effectiveDirective);
        Object.assign(new Image(), { onload: () => done("loaded"), src: "beside.svg" });
    })""")
    page.close()
    assert refused == "img-src"


@pytest.mark.parametrize("width", [320, 390, 800, 1280])
def test_nothing_is_wider_than_the_window(show, width):
    page = show("annotate", SAMPLE, "--review", viewport={"width": width, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.locator("#rows tr", has_text="%").first.click()
    expect(page.locator("#graph")).to_be_visible()
    press(page, "End")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    expect(page.locator("#board")).to_be_in_viewport(ratio=0.99)
    expect(page.locator("#next")).to_be_in_viewport()
    page.click("#graph .graph")
    expect(page.locator("#board")).to_be_in_viewport(ratio=0.99)


def test_side_lines_at_the_limit_of_depth(show):
    moves = ["Nf3", "Nf6", "Ng1", "Ng8"]
    opened = (f"{moves[ply % 4]} ({moves[ply % 4]}" for ply in range(1000))
    page = show("extract", f"{' '.join(opened)}{')' * 1000} *\n")
    expect(page.locator("#moves .move")).to_have_count(2000)


def test_the_lichess_games_make_a_small_page(tmp_path):
    replay("annotate", LICHESS, "--fen", "--review", "-o", tmp_path / "page.html")
    assert (tmp_path / "page.html").stat().st_size < 5_000_000
