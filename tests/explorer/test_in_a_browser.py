"""The explorer as its reader meets it. The ``visit`` fixture checks for errors and requests."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import nx_flowstability as fs
from nx_flowstability._explorer import drawn_part

HOSTILE = [
    "</script><script>alert(1)</script>",
    "<img src=x onerror=alert(2)>",
    "$x$",
    "$$\\frac{1}{$$",
    "<!--<script>",
    "{{ 7 * 7 }} @name &amp;",
]


def marks(page, layer):
    """The columns of one layer of the plot."""
    return page.evaluate(
        """name => {
            const source = Bokeh.documents[0].get_model_by_name(name);
            return Object.fromEntries(source.columns().map(key => [key, [...source.data[key]]]));
        }""",
        layer,
    )


def view(page):
    """The plot's left, right, bottom and top."""
    return page.evaluate(
        """() => {
            const {x_range, y_range} = Bokeh.documents[0].get_model_by_name("plot");
            return [x_range.start, x_range.end, y_range.start, y_range.end];
        }"""
    )


def pixel_of(page, node):
    dots = marks(page, "nodes")
    left, right, bottom, top = view(page)
    box = page.locator("#plot").bounding_box()
    x = box["x"] + box["width"] * (dots["x"][node] - left) / (right - left)
    y = box["y"] + box["height"] * (top - dots["y"][node]) / (top - bottom)
    return x, y


def find(page, text):
    page.fill("#search", text)
    page.press("#search", "Enter")
    return page.locator("#details")


def column(page, number):
    return page.locator(f"#rows td:nth-child({number})").all_inner_texts()


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > window.innerWidth")


@pytest.fixture
def towns():
    """Three cycles of towns. Weight 5 flows from the north to the middle, and 2 on to the south."""
    G = nx.DiGraph()
    parts = {"north": ["n1", "n2", "n3"], "middle": ["m1", "m2", "m3", "m4"], "south": ["s1", "s2"]}
    for members in parts.values():
        nx.add_cycle(G, members, weight=10)
    G.add_weighted_edges_from([("n1", "m1", 5), ("m2", "s1", 2)])
    G.nodes["n1"].update(name="Zürich", canton="ZH")
    return G, {node: part for part, members in parts.items() for node in members}


def test_the_search_shows_a_nodes_place_and_neighbours(explore, towns):
    G, parts = towns
    page = explore(G, parts, label="name", confidence=dict.fromkeys(G, 0.25))
    for query in ("zurich", "n1", "zh"):  # a label, an id and an attribute
        page.keyboard.press("Escape")
        expect(page.locator("#details h2")).to_have_count(0)
        expect(find(page, query).locator("h2")).to_have_text("Zürich")

    details = page.locator("#details")
    expect(details).to_contain_text("Community: north (Zürich, n2, n3), with 80% of its weight")
    expect(details).to_contain_text("Runner-up: middle (m1, m2, m3), with 20% of its weight")
    expect(details).to_contain_text("Confidence: 0.25")
    outgoing, incoming = details.locator(".columns > div").all()
    assert outgoing.locator("p:has(button)").all_text_contents() == ["n210", "m15"]
    assert incoming.locator("p:has(button)").all_text_contents() == ["n310"]

    page.fill("#search", "nowhere")
    expect(page.locator("#matches")).to_have_text("No node matches.")


def test_the_table_sorts_and_a_choice_shows_its_flows(explore, towns):
    G, parts = towns
    page = explore(G, parts)
    assert column(page, 1) == ["middle", "north", "south"]
    assert column(page, 3) == ["core", "upstream", "downstream"]
    page.click("th:has-text('Size')")
    assert column(page, 2) == ["2", "3", "4"]
    page.click("th:has-text('Role')")
    assert column(page, 1) == ["middle", "south", "north"]

    page.click("#rows tr:has-text('middle')")
    outgoing, incoming = page.locator("#details .columns > div").all()
    expect(outgoing.locator("p:has(button)")).to_have_text("south (s1, s2)2")
    expect(incoming.locator("p:has(button)")).to_have_text("north (n1, n2, n3)5")
    assert [alpha == 1 for alpha in marks(page, "nodes")["alpha"]] == [v[0] == "m" for v in G]
    assert len(marks(page, "links")["x0"]) == 2

    # A plain partition has neither other scales nor a methods paragraph.
    expect(page.locator("#slider")).to_be_hidden()
    expect(page.locator("#methods")).to_have_count(0)


def test_the_slider_starts_at_the_selected_level_and_steps_through_all(explore):
    G = nx.karate_club_graph()
    result = fs.detect_communities(G, seed=0)
    page = explore(G, result)
    selected = int(result.levels["selected"].idxmax())
    expect(page.locator("#slider")).to_have_value(str(selected))
    expect(page.locator("#stop")).to_contain_text("(selected)")
    assert page.locator("footer > :last-child").text_content() == result.methods()

    page.press("#slider", "Home")
    for level in result.levels.index:
        expect(page.locator("#stop")).to_contain_text(f"Level {level}")
        colours = pd.Series(marks(page, "nodes")["colour"])
        drawn = [set(nodes) for nodes in colours.groupby(colours).groups.values()]
        assert sorted(map(sorted, drawn)) == sorted(map(sorted, result.partition(level)))
        assert column(page, 2) == [str(len(members)) for members in result.partition(level)]
        page.press("#slider", "ArrowRight")


def test_the_pointer_hovers_chooses_pans_and_zooms(explore, towns):
    page = explore(*towns, label="name")
    x, y = pixel_of(page, 0)
    page.mouse.move(x, y, steps=3)
    expect(page.locator("#tooltip strong")).to_have_text("Zürich")
    expect(page.locator("#tooltip")).to_contain_text("canton: ZH")
    page.mouse.click(x, y)
    expect(page.locator("#details h2")).to_have_text("Zürich")

    page.mouse.down()
    page.mouse.move(x + 80, y, steps=8)
    page.mouse.up()
    assert pixel_of(page, 0)[0] > x + 50

    left, right, *_ = view(page)
    page.mouse.wheel(0, -200)
    page.wait_for_timeout(300)
    new_left, new_right, *_ = view(page)
    assert new_right - new_left < right - left


def test_the_keyboard_alone_reaches_everything(explore):
    G = nx.karate_club_graph()
    page = explore(G, fs.detect_communities(G, seed=0))

    def tab_to(selector):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        raise AssertionError(f"Tab does not reach {selector}")

    tab_to("#slider")
    page.keyboard.press("Home")
    expect(page.locator("#stop")).to_contain_text("Level 0")

    tab_to("#picture")
    left, right, *_ = view(page)
    page.keyboard.press("ArrowRight")
    assert view(page)[0] > left
    page.keyboard.press("+")
    assert view(page)[1] - view(page)[0] == pytest.approx((right - left) / 1.5)

    tab_to("#search")
    page.keyboard.type("3")
    for key in ("ArrowDown", "ArrowDown", "Enter"):  # "3" itself is first, and then the strongest
        page.keyboard.press(key)
    expect(page.locator("#details h2")).to_have_text("33")

    tab_to("#rows tr:nth-child(2) button")
    page.keyboard.press("Enter")
    expect(page.locator("#details h2")).to_have_text("Community 1")


def test_names_and_attributes_stay_text(explore):
    G = nx.DiGraph()
    nx.add_cycle(G, HOSTILE)
    for name in HOSTILE:
        G.nodes[name][name] = name
    page = explore(G, {name: name for name in HOSTILE})
    assert sorted(column(page, 1)) == sorted(column(page, 4)) == sorted(HOSTILE)
    for node, name in enumerate(HOSTILE):
        page.mouse.move(*pixel_of(page, node), steps=3)
        expect(page.locator("#tooltip")).to_contain_text(f"{name}: {name}")
        details = find(page, name)
        expect(details.locator("h2")).to_have_text(name)
        expect(details).to_contain_text(f"{name}: {name}")
    assert page.locator("img, mjx-container, svg").count() == 0


@pytest.mark.parametrize("width", [1280, 1024, 600])
def test_long_names_need_no_sideways_scrolling(explore, width):
    G = nx.relabel_nodes(nx.karate_club_graph(), lambda node: f"{node}{'w' * 300}")
    page = explore(G, fs.detect_communities(G, seed=0))
    page.set_viewport_size({"width": width, "height": 640})
    page.fill("#search", "33")
    assert not scrolls_sideways(page)
    find(page, "33")
    assert not scrolls_sideways(page)


def test_a_node_that_is_not_drawn_is_still_found(explore, monkeypatch):
    monkeypatch.setattr(drawn_part, "MAX_DRAWN_NODES", 300)
    G = nx.disjoint_union_all([nx.star_graph(5) for _ in range(250)])
    page = explore(G, list(nx.connected_components(G)))
    expect(page.locator("#view .note")).to_contain_text("Drawn: 300 of 1,500 nodes")
    assert len(marks(page, "nodes")["x"]) == 300
    expect(find(page, "1499")).to_contain_text("This node is not drawn")
    expect(page.locator("#details")).to_contain_text("Community: 249")

    assert len(column(page, 1)) == 200
    page.click("#more")
    assert len(column(page, 1)) == 250


def test_a_temporal_scan_is_shown_from_its_events(explore):
    events = [(u, v, t) for t in range(6) for u, v in ["ab", "bc", "ca", "xy", "yz", "zx"]]
    result = fs.temporal_flow_stability([*events, ("c", "x", 3)], [0.5, 2, 8], seed=0)
    page = explore(events, result)
    expect(page.locator("#stop")).to_contain_text(f"Markov time {result.best_time:g}")
    page.press("#slider", "End")
    expect(page.locator("#stop")).to_contain_text("Markov time 8")
    expect(page.locator("#methods")).to_contain_text("time-stamped events")


@pytest.mark.parametrize("G", [nx.empty_graph(1), nx.empty_graph(20), nx.DiGraph([(0, 0)])])
def test_a_network_without_edges_between_nodes_opens(explore, G):
    page = explore(G, fs.detect_communities(G, seed=0))
    expect(find(page, "0")).to_contain_text("Runner-up: none")
    page.click("#rows tr")
    expect(page.locator("#details")).to_contain_text("1 node; isolated")


def test_a_notebook_shows_the_page_in_a_frame(visit, tmp_path, towns):
    cell = fs.plotting.explorer(*towns, label="name")._repr_html_()
    (tmp_path / "notebook.html").write_text(f"<meta charset=utf-8>{cell}", encoding="utf-8")
    frame = visit(tmp_path / "notebook.html").frame_locator("iframe")
    frame.locator("main[aria-busy=false]").wait_for()
    frame.locator("#search").fill("zur")
    frame.locator("#search").press("Enter")
    expect(frame.locator("#details h2")).to_have_text("Zürich")


def test_a_real_network(explore, email):
    result = fs.detect_communities(email, seed=0)
    page = explore(email, result)
    row = fs.node_table(email, result).loc["160"]
    details = find(page, "160")
    expect(details).to_contain_text(f"Community: {row['community']} (")
    expect(details).to_contain_text(f"Runner-up: {row['runner_up']} (")
    expect(details).to_contain_text(f"block: {row['block']}")

    # Something is painted: a blank picture would compress to almost nothing.
    assert len(page.locator("#plot").screenshot()) > 30_000
    assert np.unique(marks(page, "nodes")["colour"]).size > 10
