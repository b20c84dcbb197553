"""Each visitor has a scenario of their own, which outlives a reload, a kernel and the server."""

from contextlib import closing

from playwright.sync_api import expect

from solver import Contest, read_network
from solver.networks.examples import EXAMPLES, example
from tests import servers
from tests.browser import driving

KARATE = example()
RING = "Source,Target\nAna,Ben\nBen,Cleo\nCleo,Dev\nDev,Eli\nEli,Ana\n"
STORED = "JSON.stringify(Object.entries(sessionStorage).sort())"


def expect_example(page, made, *more):
    driving.expect_solved(page, Contest(made.network, [*made.s0, *more]), made.alpha, made.k)


def click_and_keep(page, name):
    """Click a node, and wait until the tab has stored something new."""
    before = page.evaluate(STORED)
    driving.click(page, name)
    page.wait_for_function(f"(before) => {STORED} !== before", arg=before)


def end_kernel(page, server):
    kernel = servers.kernel_id(page.content())
    server.kernels()[kernel].kill()
    servers.wait_until(lambda: server.request(f"/api/kernels/{kernel}").status == 404, "its end")
    return kernel


def expect_another_kernel(page, kernel):
    page.wait_for_function(
        "(old) => document.getElementById('jupyter-config-data')?.text.includes(old) === false",
        arg=kernel,
    )


def test_a_reload_after_a_lost_kernel_restores_only_that_visitors_scenario(visit):
    page = driving.ready(visit())
    click_and_keep(page, 33)
    expect_example(page, KARATE, 33)
    page.server.kernels()[servers.kernel_id(page.content())].kill()
    with page.expect_navigation():
        page.locator("#connection-notice").get_by_role("button", name="Reload").click()
    expect_example(driving.ready(page), KARATE, 33)

    other = driving.ready(visit())
    expect_example(other, KARATE)
    driving.click(other, 5)
    expect_example(other, KARATE, 5)
    expect_example(page, KARATE, 33)

    driving.button(page, "Start again").click()
    expect_example(page, KARATE)


def test_a_phone_that_wakes_after_its_kernel_has_gone_comes_back_by_itself(serve, new_page):
    server = serve()
    hide = """(hidden) => {
        Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
    }"""
    with closing(servers.Relay(server)) as wifi:
        page = driving.ready(new_page(wifi.url))
        notice = page.locator("#connection-notice")
        click_and_keep(page, 33)

        # Locked, it waits to be looked at.
        page.evaluate(hide, True)
        kernel = end_kernel(page, server)
        expect(notice).to_contain_text("has ended")
        page.evaluate(f"() => {{ setTimeout({hide}, 0, false); }}")
        expect_another_kernel(page, kernel)
        expect_example(driving.ready(page), KARATE, 33)

        # Out of reach of the Wi-Fi, it comes back with that.
        click_and_keep(page, 5)
        wifi.losing = {"up", "down"}
        expect(notice).to_contain_text("is lost")
        kernel = end_kernel(page, server)
        wifi.cut()
        expect_another_kernel(page, kernel)
        expect_example(driving.ready(page), KARATE, 33, 5)
        expect(notice).to_be_hidden()


def test_another_network_comes_back_with_its_leaders(visit):
    page, families = driving.ready(visit()), example("florentine")
    driving.choose(page, "Network", EXAMPLES["florentine"].title)
    expect_example(page, families)
    page.wait_for_function("location.hash")  # The network itself has been kept.
    click_and_keep(page, "Strozzi")
    expect_example(page, families, "Strozzi")
    where = driving.pixel(page, "Pazzi")
    page.reload()
    expect_example(driving.ready(page), families, "Strozzi")
    assert driving.pixel(page, "Pazzi") == where


def test_a_scenario_outlives_the_server_but_not_a_change_to_its_file(new_page, tmp_path):
    file = tmp_path / "ring.csv"
    file.write_text(RING)
    arguments = (file, "--undirected", "--host", servers.shared_host(), "--warm", 0)
    contest = Contest(read_network(file, directed=False), ["Ben"])
    with servers.launch(*arguments) as server:
        file.unlink()  # It was read at the start.
        page = driving.ready(new_page(server.url))
        click_and_keep(page, "Ben")
        driving.expect_solved(page, contest, 0.5, 3)
    file.write_text(RING)
    with servers.launch(*arguments, "--port", server.port) as server:
        page.goto(server.url)
        driving.expect_solved(driving.ready(page), contest, 0.5, 3)
    file.write_text(RING + "Eli,Fay\n")
    with servers.launch(*arguments, "--port", server.port) as server:
        page.goto(server.url)
        click_and_keep(driving.ready(page), "Dev")
        driving.expect_solved(page, Contest(read_network(file, directed=False), ["Dev"]), 0.5, 3)


def test_a_tab_with_no_room_says_so(visit):
    page = driving.ready(visit())
    page.evaluate(
        """() => {
            for (let size = 2 ** 23; size >= 1; size /= 2) {
                try { sessionStorage.setItem(size, "x".repeat(size)); } catch {}
            }
        }"""
    )
    driving.click(page, 33)
    expect(page.locator(".os-message")).to_contain_text("a reload would lose it")
    expect_example(page, KARATE, 33)
