"""Using the dashboard in a browser as a person does, and reading back what is painted."""

import re

import numpy as np
from playwright.sync_api import expect

from solver.picture.shading import opinion_scale

CY = "document.querySelector('.opinion-shift .custom-widget')._cyreg.cy"
VIEW = "document.querySelector('.opinion-shift .os-companion').view"

UNDER_MORE_SETTINGS = {"Find someone", "Click to", "Method", "Kind of leader", "Colour by"}

# Each node's name, with its colour and shape: Cytoscape's where it holds the node.
PAINTED = f"""(({{ graph, elements }}) => Object.fromEntries(graph.names.map((name, row) => {{
    const node = elements.nodes.get(row);
    const hex = (channels) => '#' + channels.map((c) => c.toString(16).padStart(2, 0)).join('');
    const shape = ['ellipse', 'rectangle', 'diamond', 'diamond'][graph.roles[row]] ?? 'ellipse';
    return [name, node ? [hex(node.numericStyle('background-color')), node.style('shape')]
        : [graph.colour(row), shape]];
}})))({VIEW})"""


def ready(page):
    """Wait until the network is painted and the controls have their names."""
    page.locator(".opinion-shift[data-busy=false]").wait_for()
    slider(page, "Target opinion").wait_for()
    return page


def slider(page, label):
    return page.get_by_role("slider", name=re.compile(re.escape(label)))


def button(page, name):
    return page.locator(".opinion-shift").get_by_role("button", name=name, exact=True)


def more_settings(page):
    """Open More settings, unless it is open."""
    fold = button(page, "More settings")
    if "mod-active" not in fold.get_attribute("class"):
        fold.click()
    expect(page.get_by_label("Method", exact=True)).to_be_visible()


def field(page, label):
    if label in UNDER_MORE_SETTINGS:
        more_settings(page)
    return page.locator(".opinion-shift").get_by_label(label, exact=True)


def choose(page, label, option):
    field(page, label).select_option(label=option)


def use_tool(page, title, key):
    """Pick a click tool, and wait until the kernel has it."""
    choose(page, "Click to", title)
    expect(page.locator(".os-companion")).to_have_attribute("data-tool", key)


def enter(page, label, text):
    box = field(page, label)
    box.fill(str(text))
    box.press("Enter")


def pixel(page, name):
    """Where Cytoscape's viewport puts the node called `name` on the screen."""
    return page.evaluate(
        f"""(name) => {{
            const [cy, {{ names, places }}] = [{CY}, {VIEW}.graph];
            const [row, corner] = [names.indexOf(name), cy.container().getBoundingClientRect()];
            if (row < 0) throw new Error(`There is no node ${{name}}.`);
            return [corner.left + cy.pan().x + cy.zoom() * places[2 * row],
                    corner.top + cy.pan().y + cy.zoom() * places[2 * row + 1]];
        }}""",
        str(name),
    )


def pixel_on_canvas(page, name):
    """The same in a page without Cytoscape: a player's, or the page of one file."""
    return page.evaluate(
        f"""(name) => {{
            const {{ lens, graph, cy }} = {VIEW};
            const [row, box] = [graph.names.indexOf(name), cy.container().getBoundingClientRect()];
            return [box.left + lens.x(row), box.top + lens.y(row)];
        }}""",
        name,
    )


def click(page, name):
    page.mouse.click(*pixel(page, name))


def drag(page, start, end, steps=5):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=steps)
    page.mouse.up()


def slider_pixel(page, label, share):
    """The point `share` of the way along a slider."""
    box = slider(page, label).locator("xpath=../..").bounding_box()
    return box["x"] + share * box["width"], box["y"] + box["height"] / 2


def hold_slider(page, label):
    slider(page, label).hover()
    page.mouse.down()


def slide(page, label, share):
    """Drag a slider `share` of the way along."""
    hold_slider(page, label)
    page.mouse.move(*slider_pixel(page, label, share), steps=5)
    page.mouse.up()


def painted(page):
    return page.evaluate(f"() => {PAINTED}")


def expect_picture(page, network, s0, s1, values, scale=None):
    """Wait until every leader is marked, and every node has the colour of its value."""
    scale = scale or opinion_scale(np.asarray(values, dtype=float))
    shapes = dict.fromkeys(s0, "rectangle") | dict.fromkeys(s1, "diamond")
    wanted = {
        name[:60]: [colour, shapes.get(node, "ellipse")]
        for node, name, colour in zip(network.nodes, network.names, scale.hex(values), strict=True)
    }
    # Rounding may move a value to the next of the scale's 255 colours.
    page.wait_for_function(
        f"""([wanted, leaders]) => {{
            const nodes = Object.entries({PAINTED});
            const channel = (colour, i) => parseInt(colour.substr(i, 2), 16);
            const alike = (a, b) =>
                [1, 3, 5].every((i) => Math.abs(channel(a, i) - channel(b, i)) < 4);
            return nodes.length === Object.keys(wanted).length
                && nodes.filter(([, [, shape]]) => shape !== 'ellipse').length === leaders
                && nodes.every(([name, [colour, shape]]) =>
                    name in wanted && shape === wanted[name][1] && alike(colour, wanted[name][0]));
        }}""",
        arg=[wanted, len(shapes)],
        polling=100,
    )


def expect_solved(page, contest, alpha, k, **options):
    """Wait until the picture and the sentence are those of the solver's own answer."""
    choice = contest.select(alpha, k, **options)
    opinions = contest.opinions(choice.leaders)
    expect_picture(page, contest.network, contest.s0, choice.leaders, opinions)
    expect(page.locator(".os-sentence")).to_contain_text(f"{choice.mu:.3f}")
    return choice
