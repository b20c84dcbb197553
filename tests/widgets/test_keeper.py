"""The keeper's side of a reload and of a link, with a dictionary in place of the tab."""

from typing import ClassVar

import pytest

from solver.networks.edits import cut_edge
from solver.scenarios.link import from_link
from solver.scenarios.ready_made import example_scenario
from solver.scenarios.scenario import Scenario
from tests.servers import wait_until
from widgets import Dashboard, keeper
from widgets.parts import place
from widgets.state.state import State


@pytest.fixture(autouse=True)
def short_rests(monkeypatch):
    monkeypatch.setattr(keeper, "REST", 0.02)
    yield
    while Page.dashboards:
        Page.dashboards.pop().close()


class Page:
    """A new kernel's state, loaded in a tab that holds `stored` and whose address has its link."""

    dashboards: ClassVar = []

    def __init__(self, stored, whole=False):
        self.stored, self.messages, self.shown = stored, [], []
        if whole:
            self.dashboards.append(Dashboard())
        self.state = state = self.dashboards[-1].state if whole else State(example_scenario())
        state.wait()
        self.keeper = keeper.Keeper(state)
        self.keeper.send = self.receive
        assert state.restoring
        state.observe(self.look, ["scene", "overlay", "restoring"])
        self.keeper._handle_custom_msg({"kind": "loaded", **stored}, [])
        self.settle()
        assert not state.restoring

    def look(self, _):
        if not self.state.restoring:
            self.shown.append("hidden" if self.state.concealed else "answer")

    def receive(self, message):
        self.messages.append(message)
        self.stored.update(message, left_at=message["link"])

    def settle(self):
        self.state.wait()
        wait_until(lambda: not self.keeper._saving, "the scenario to be sent")

    def change(self, **changes):
        self.state.change(**changes)
        self.settle()

    def reloaded(self):
        return Page(self.stored, whole=bool(self.dashboards))


def test_settings_come_back_on_the_opening_network_without_a_copy_of_it():
    page = Page({})
    page.change(s0=(0, 33), alpha=0.3, kappa=2.0, pinned=(5,), baseline=page.state.scenario)
    assert page.stored["networks"] == "opening"
    # A second reload with nothing done between loses nothing either.
    again = page.reloaded().reloaded()
    scenario = again.state.scenario
    assert (scenario.s0, scenario.alpha, scenario.kappa) == ((0, 33), 0.3, 2.0)
    assert scenario.positions == page.state.scenario.positions
    assert again.state.result.selection.mu == page.state.result.selection.mu
    again.state.reset()
    assert again.state.scenario.s0 == (0,)
    assert scenario.network is scenario.baseline.network is again.state.scenario.network


def test_an_edited_network_is_sent_once_and_comes_back_with_its_baseline():
    page = Page({})
    before = page.state.scenario
    page.change(network=cut_edge(before.network, 0, 1), baseline=before)
    page.change(alpha=0.7)
    assert ["networks" in message for message in page.messages].count(True) == 1
    scenario = page.reloaded().state.scenario
    assert (scenario.network.edge_count, scenario.baseline.network.edge_count) == (77, 78)
    assert (scenario.alpha, scenario.baseline.alpha) == (0.7, 0.5)


def test_a_network_too_large_to_keep_is_said_and_no_older_one_stays(monkeypatch):
    monkeypatch.setattr(keeper, "MOST_CHARACTERS", 100)
    page = Page({})
    page.change(alpha=0.7)
    page.change(network=cut_edge(page.state.scenario.network, 0, 1))
    assert page.stored["networks"] is None
    assert "a reload would lose it" in page.state.message.text


@pytest.mark.parametrize("damage", ["not base 64!", "AAAA", 7, keeper.pack([]), keeper.pack({})])
def test_damaged_storage_is_said_and_then_replaced(damage):
    page = Page({"settings": damage, "networks": "opening"})
    assert page.state.message.text == "The scenario from before the reload could not be read."
    assert page.state.scenario.s0 == (0,)
    page.change(k=5)
    assert page.reloaded().state.scenario.k == 5


def test_pages_share_their_storage_only_if_they_open_on_the_same_scenario():
    opening = example_scenario()
    others = [opening.changed(k=4), opening.changed(network=cut_edge(opening.network, 0, 1))]
    states = [State(scenario) for scenario in (opening, example_scenario(), *others)]
    states[0].wait()  # Only this one is sure to have been laid out.
    first, same, *different = (keeper.Keeper(state).identity for state in states)
    assert first == same
    assert len({first, *different}) == 3


def test_a_drag_is_kept_once_when_it_rests(monkeypatch):
    monkeypatch.setattr(keeper, "REST", 600)
    page = Page({})
    for alpha in 0.1, 0.2, 0.3:
        page.state.slide("alpha", alpha)
    page.state.wait()
    assert page.messages == []
    page.state.tab = "Files"  # A move to another tab waits for nothing.
    page.settle()
    assert len(page.messages) == 1
    assert from_link(page.stored["link"], example_scenario()).alpha == 0.3


def test_a_link_goes_before_what_the_tab_holds():
    mine, yours = Page({}), Page({})
    mine.change(k=5)
    yours.change(k=7)
    assert Page(mine.stored | {"link": yours.stored["link"]}).state.scenario.k == 7


def test_a_damaged_link_gives_a_message_and_the_opening_scenario():
    page = Page({})
    page.change(k=5)
    cut = page.stored["link"][:-3]
    loaded = Page(page.stored | {"link": cut})
    page.keeper._handle_custom_msg({"kind": "link", "link": cut}, [])
    page.settle()
    for state in loaded.state, page.state:
        assert (state.scenario.k, "link is damaged" in state.message.text) == (3, True)


def test_the_address_of_an_edited_network_restores_it_here_and_explains_elsewhere():
    page = Page({})
    page.change(network=cut_edge(page.state.scenario.network, 0, 1))
    assert page.reloaded().state.scenario.network.edge_count == 77
    assert "does not fit in a link" in Page({"link": page.stored["link"]}).state.message.text


@pytest.mark.parametrize("changes", [{}, {"alpha": 0.62, "pinned": (9,)}])
def test_a_challenge_never_shows_its_answer_after_a_reload_or_a_link(changes):
    page = Page({}, whole=True)
    page.change(**changes)
    with page.state.guard():
        place.go(page.state, place.CHALLENGE)
        page.state.on_click(33)
    page.settle()
    pinned = changes.get("pinned", ())
    linked = Page({"link": page.stored["link"]}, whole=True)
    for again, picks in (page.reloaded().reloaded(), (*pinned, 33)), (linked, pinned):
        assert set(again.shown) == {"hidden"}
        assert (place.of(again.state), again.state.overlay.leaders) == (place.CHALLENGE, picks)
        assert again.state.scenario.alpha == changes.get("alpha", 0.5)


def test_reset_after_a_reload_returns_to_what_was_opened():
    handed_out = example_scenario().changed(alpha=0.62)
    kite = example_scenario("kite")
    upload = Scenario(cut_edge(kite.network, 0, 1), "mine.csv", k=4)
    for opened in handed_out, kite, upload:
        page = Page({})
        page.state.open(opened)
        page.change(alpha=0.1, s0=(2,))
        again = page.reloaded().reloaded()
        assert again.state.scenario.alpha == 0.1
        again.state.reset()
        now = again.state.scenario
        assert (now.title, now.alpha, now.s0, now.k) == (
            opened.title,
            opened.alpha,
            opened.s0,
            opened.k,
        )
