import numpy as np
import pytest

from solver.errors import InputError
from solver.search.selection import Trial
from solver.teaching.challenge import Contestant
from widgets.tabs.play.challenge import verdict
from widgets.tabs.play.search import reason


def test_both_starts_end_in_the_steady_state(opened):
    time = opened("Time")
    assert set(time.frames[0].round(9)) == {0, 0.5, 1}
    time.start.value = "At random"
    time.state.wait()
    assert len(set(time.frames[0])) > 25
    assert time.frames[-2] == pytest.approx(time.result.opinions, abs=0.01)


def test_the_player_ignores_a_late_tick_and_stops_at_the_end(opened):
    player = opened("Time").player
    player.load(2, play=True)
    for after, expected in (0, (1, True)), (0, (1, True)), (1, (2, False)), (2, (2, False)):
        player._tick(None, {"after": after}, [])
        assert (player.value, player.playing) == expected


@pytest.mark.parametrize(
    ("bound", "mu", "after", "words"),
    [
        (1.0, 0.6, (0.5, 0.625), "overshoots the target by 0.1000. No bound"),
        (1.0, 0.9, (0.5, 1.0), "upper half"),
        (0.75, 0.2, (0.75, 0.8), "top falls to 0.800"),
        (0.75, 0.0, (0.75, 1.0), "rises to 0.750"),
        (1.0, 0.4, (0.6, 0.6), "interval closes"),
    ],
)
def test_each_way_of_shrinking_has_its_reason(bound, mu, after, words):
    assert words in reason(Trial(bound, (), mu, *after, improved=False), (0.5, 1.0), 0.5)


def test_search_runs_bound_search_whatever_the_method(opened):
    search = opened("Search", method="random")
    search.player.go(search.player.last)
    assert list(search.state.overlay.leaders) == search.contest.select(0.62, 3).leaders


def test_walkers_add_up_and_start_afresh_from_another_node(opened):
    walkers = opened("Walkers")
    for count in 20, 1000:
        walkers.release(count)
        walkers.state.wait()
    assert set(walkers.state.overlay.tokens) == {walkers.node}
    assert len(walkers.walks.verdicts) == 1020
    walkers.state.on_click(16)
    assert (walkers.node, walkers.walks, walkers.player.playing) == (16, None, False)


def test_turnout_draws_the_bound_and_every_vote(opened):
    turnout = opened("Turnout")
    turnout.vote(1000)
    turnout.state.wait()
    mu, bound = turnout.result.selection.mu, np.sqrt(np.log(34) / 34)
    assert turnout.bound.x[:, 0] == pytest.approx([mu - bound, mu + bound])
    assert turnout.bars.y.sum() == 2 * 1000
    assert turnout.state.shown.values.mean() == turnout.shares[-1]


def test_the_challenge_refuses_picks_that_the_solver_may_not_make(opened):
    challenge = opened("Challenge", pinned=(5,), barred=(33,), k=2)
    challenge.clicked(8)
    for node, why in (0, "leads Blue"), (5, "pinned"), (33, "not a candidate"), (9, "already"):
        with pytest.raises(InputError, match=why):
            challenge.clicked(node)
    assert challenge.picks == [5, 8]


def test_the_answer_stays_hidden_through_a_new_target(opened):
    challenge = opened("Challenge")
    state, seen = challenge.state, []
    challenge.reveal()
    state.wait()
    assert not state.concealed
    state.observe(lambda _: seen.append(state.concealed), "scene")
    challenge.new_target()
    state.wait()
    assert state.scenario.alpha != 0.62
    assert seen == [True]
    assert state.concealed


def test_playing_alone_gives_a_rank_among_all_picks(opened):
    challenge = opened("Challenge", k=1, barred=(33,))
    challenge.clicked(8)
    challenge.reveal()
    challenge.state.wait()
    errors = [abs(challenge.contest.mean(s) - 0.62) for s in [[], *([v] for v in range(1, 33))]]
    worse = sum(error > errors[8] + 1e-9 for error in errors)
    assert challenge.verdict.value.startswith(f"You are closer than {100 * worse // 33}% of all")


def test_the_hint_shows_the_opinions_of_the_picks(opened):
    challenge = opened("Challenge")
    challenge.clicked(33)
    assert np.isnan(challenge.state.overlay.opinions).sum() == 32
    challenge.hint.value = True
    challenge.state.wait()
    assert np.array_equal(challenge.state.overlay.opinions, challenge.contest.opinions([33]))
    assert challenge.state.concealed


@pytest.mark.parametrize(
    ("error", "proven", "start"),
    [
        (0.1, True, "Perfect! No set comes closer. You beat BoundSearch"),
        (0.1, False, "Excellent"),
        (0.05, False, "Remarkable"),
        (0.15, True, "You beat BoundSearch!"),
        (0.2, True, "A tie"),
        (0.3, True, "BoundSearch wins"),
    ],
)
def test_verdicts(error, proven, start):
    you, search, best = (Contestant((), None, 0, e, proven) for e in (error, 0.2, 0.1))
    assert verdict(you, search, best, 1e-6).startswith(start)


def test_undo_takes_back_one_pick_and_a_target_only_to_return_to_picks(opened):
    challenge = opened("Challenge")
    state = challenge.state

    def after(act, *arguments):
        with state.guard():
            act(*arguments)
        state.wait()
        assert state.concealed
        return state.scenario.alpha, challenge.picks

    after(state.apply, state.scenario.changed(alpha=0.3))
    assert after(state.undo) == (0.3, [])
    assert after(challenge.clicked, 8) == (0.3, [8])
    assert after(state.slide, "alpha", 0.4) == (0.4, [])
    after(challenge.clicked, 33)
    after(challenge.clicked, 5)
    assert after(challenge.clicked, 33) == (0.4, [5])
    back = [(0.4, [33, 5]), (0.4, [33]), (0.4, []), (0.3, [8])]
    assert [after(state.undo) for _ in back] == back
    assert [after(state.redo) for _ in range(3)] == back[2::-1]
    challenge.panel.pick("Time")
    assert state.own_steps is None


def test_a_slider_moved_after_the_reveal_does_not_flash_the_next_answer(opened):
    challenge = opened("Challenge")
    state, seen = challenge.state, []
    challenge.reveal()
    state.wait()
    state.observe(lambda _: seen.append(state.concealed), "scene")
    state.slide("alpha", 0.3)
    state.wait()
    assert set(seen) == {True}


def test_every_average_is_the_audiences(opened):
    def mu(activity):
        return f"{(activity.state.shown.values[[8, 33]] @ [3, 1]) / 4:.3f}"

    settings = {"audience": {8: 3, 33: 1}}
    time = opened("Time", **settings)
    for frame in 9, time.player.last:
        time.player.go(frame)
        assert f"the audience's opinion is {mu(time)}" in time.state.overlay.caption
    turnout = opened("Turnout", **settings)
    turnout.vote(1000)
    turnout.state.wait()
    assert f"a share of {mu(turnout)} of the audience" in turnout.state.overlay.caption
    assert turnout.bars.y.sum() == 2 * 1000
    challenge = opened("Challenge", **settings)
    challenge.clicked(32)
    challenge.hint.value = True
    challenge.state.wait()
    assert f"The audience's opinion is {mu(challenge)}" in challenge.state.overlay.caption
    challenge.reveal()
    challenge.state.wait()
    assert f"{challenge.standings[0].mu:.3f}" == mu(challenge)


def test_the_player_keeps_to_the_budget_and_new_targets_are_within_it(opened):
    challenge = opened("Challenge", costs="followers", budget=4)
    challenge.clicked(9)  # It has 2 followers, as has node 12. Node 4 has 3.
    with pytest.raises(InputError, match="Person 4 costs 3, and you have 2 left"):
        challenge.clicked(4)
    challenge.clicked(12)
    assert "picked, costing 4." in challenge.state.overlay.caption
    most = challenge.contest.reach(3, **challenge.result.scenario.cost_arguments()).high
    for _ in range(5):
        challenge.new_target()
        challenge.state.wait()
        assert challenge.state.scenario.alpha <= most


def test_walkers_stop_at_a_node_that_never_moves(opened):
    walkers = opened("Walkers", s0=(), susceptibility=0, innate=0.25, alpha=0.1)
    walkers.release(20)
    walkers.state.wait()
    assert walkers.walks.verdicts.tolist() == [0.25] * 20
