"""The challenge once it is handed out: the teacher's page, and a player's."""

from collections.abc import Callable
from functools import partial

import anywidget
import ipywidgets as w
import numpy as np
import traitlets

from solver.errors import InputError
from solver.networks.network import Node, counted
from solver.picture.sizing import sized
from solver.teaching.marking import LONGEST_NICKNAME, Mark, Results, marked, nickname, results_csv
from widgets.parts import wording
from widgets.parts.classroom import ClassRound
from widgets.parts.panel import asset, close_all, group, note, row, show
from widgets.parts.player import Board
from widgets.state.state import Overlay, State
from widgets.tabs.activity import question
from widgets.tabs.files.transfer import Downloader
from widgets.tabs.play import class_results
from widgets.tabs.play.challenge import Challenge


class HandIn(anywidget.AnyWidget):
    """A box for a nickname, and a button that sends it. Once there is a `name`, it stays."""

    _esm = asset(__file__, "hand_in.js")
    name = traitlets.Unicode().tag(sync=True)
    longest = traitlets.Int(LONGEST_NICKNAME).tag(sync=True)


class ClassChallenge(Challenge):
    """Follows `state.class_round`. While there is none, it is played alone."""

    def __init__(self, state: State) -> None:
        self._phase: object = None  # Of the round, when the picture was last painted.
        self._on_question = False
        self._downloader: Downloader | None = None
        super().__init__(state)
        self.watch(self._heard, "class_round")

    def class_parts(self) -> list[w.Widget]:
        self.status, self.names = note().add_class("os-class-status"), Board(self.state)
        self.form = HandIn()
        self.form.on_msg(self._submitted)
        # In this order, a double click on Reveal does not land on Next round.
        self._buttons = {
            name: self.button(name, help, act, primary=name in ("Reveal", "Next round"))
            for name, help, act in (
                ("Reveal", "Take no more answers, and show the results", self._reveal_all),
                ("Go back", "Return to the question that the class has", self._go_back),
                ("Results (CSV)", "Every answer of every revealed round", self._download),
                ("Next round", "Send a new target, or the question on screen", self._next),
                ("End", "Close the challenge, and forget its answers", self._end),
            )
        }
        self._form = group(self.form)  # An anywidget does not follow changes to its classes.
        self._class_parts = group(self.status, self._form, row(*self._buttons.values()), self.names)
        return [self._class_parts.add_class("os-class")]

    @property
    def now(self) -> ClassRound | None:
        """The round that this page is in."""
        return self.state.class_round

    def resume(self) -> None:
        super().resume()
        if (now := self.now) and not now.hosting:  # Undo must not lead away from the question.
            back, forth = self.state.own_steps or (None, None)
            picked = len(self._rounds[-1].steps) > 1 and not now.results
            self.state.own_steps = back if picked else self._show_picks, forth

    def leave(self, go: Callable[[], object]) -> None:
        if (now := self.now) is None:
            super().leave(go)
        elif not now.hosting:
            self.state.say("This page stays in the challenge until it ends.")
        elif now.results is None:
            text = "Leaving the challenge shows its answer on this screen."
            self.state.say(text, ("Stay", lambda: None), ("Leave", go))
        else:
            go()

    def clicked(self, node: Node) -> None:
        if (now := self.now) and (now.hosting or now.results):
            self.state.chosen = node
        else:
            super().clicked(node)

    def reveal(self) -> None:
        if self.now is None:
            super().reveal()

    def _heard(self) -> None:
        if self._begun is None or not self.alike(self._begun, self.state.scenario):
            self._phase = None  # `begin` is yet to come.
        elif self._phase != _phase_of(self.now):
            self._show_picks()
        else:
            self._show_class()

    def _show_picks(self) -> None:
        now, state = self.now, self.state
        self._phase = _phase_of(now)
        self._on_question = now is not None and now.asks(self.result.scenario)
        if now is not None:
            self.hint.value = False  # It would give away each node's gain.
        if now is None or not (now.hosting or (now.results and self._on_question)):
            super()._show_picks()
        else:
            self._clear()
            if now.results and self._on_question:
                self._look(now.results, now.name if now.name in now.answers else None)
            else:
                self._conceal(self.task.value, self._pinned)
            if now.hosting and now.revealed and not now.results and self._on_question:
                publish = partial(state.classroom.ask, "publish", round=now.number)
                work = partial(self._marked, now)
                self.compute("Marking the answers", work, lambda r: publish(results=r._asdict()))
        self._show_class()

    def _marked(self, now: ClassRound) -> Results:
        rest = question(self.result.scenario, "method")
        return marked(self.contest, now.answers, self._ranking()(), **rest)

    def _show_class(self) -> None:
        """All that changes when an answer comes in."""
        now, asked = self.now, self._on_question
        picking = now is None or not (now.hosting or now.results)
        for part in self.task, self._box:
            show(part, picking)
        for part in self.hint, self._alone:
            show(part, now is None)
        show(self._class_parts, now)
        (self.add_class if now else self.remove_class)("os-with-class")
        if now is None:
            return
        hosting, over = now.hosting, now.results is not None
        wanted = {
            "Reveal": hosting and asked and not now.revealed,
            "Next round": hosting and (over or not asked),
            "Go back": not asked,
            "Results (CSV)": hosting and over,
            "End": hosting,
        }
        for name, button in self._buttons.items():
            show(button, wanted[name])
        show(self._form, picking and asked)
        self.form.name, self.status.value = now.name, self._status_of(now)
        self.names.clear()
        if hosting:
            remove = partial(self.state.classroom.ask, "remove")
            chips = (
                self.names.choice(name, f"{name} ×", "Remove", partial(remove, name=name))
                for name in now.answers
            )
            self.names.html = f'<div class="os-chips">{"".join(chips)}</div>'

    def _status_of(self, now: ClassRound) -> str:
        if now.hosting:
            elsewhere = "" if self._on_question else " The class has another question."
            return f"Round {now.number}: {counted(len(now.answers), 'answer')}.{elsewhere}"
        if not self._on_question:
            return "The class has another question."
        if results := now.results:
            if (own := next((m for m in results.marks if m.name == now.name), None)) is None:
                return "You handed in nothing this round. Wait for the next."
            return (
                f"{own.name}: place {results.place(own)} of {len(results.marks)}, and closer than "
                f"{class_results.score(results, own)} of all picks."
            )
        if (rows := now.answers.get(now.name)) is None:
            return f"Round {now.number}: tap people, then hand in."
        if set(rows) != set(self.result.network.indices(self.picks)):
            return "Your picks changed. Hand in again."
        return "Handed in ✓ Wait for the results."

    def _look(self, results: Results, chosen: str | Mark | None) -> None:
        """Show one answer's leaders, or else those picked most. Sizes are the class's picks."""
        network, now = self.result.network, self.state.class_round
        if isinstance(chosen, str):
            chosen = next((mark for mark in results.marks if mark.name == chosen), None)
        few = [
            mark
            for i, mark in enumerate(results.marks)
            if i < class_results.BEST_FEW or mark.name == now.name
        ]

        def button(key: str, text: str, mark: Mark | None) -> str:
            act, pressed = partial(self._look, results, mark), str(mark == chosen).lower()
            return self.board.choice(key, text, "Show on the network", act, aria_pressed=pressed)

        rows = [(str(results.place(m)), button(f"by {m.name}", m.name, m), m) for m in few]
        rows += [("", button(m.name, m.name, m), m) for m in results.solvers]
        common = class_results.favourites(results)
        top = common[: self.result.scenario.k]
        listed = ", ".join(f"{self.subject(network.nodes[row])} ({n})" for row, n in top[:5])
        most = f"<p>{button('most', 'Whom the class picked most', None)}</p>" * bool(top)
        self.board.html = class_results.spread(results) + class_results.table(results, rows) + most

        counts = np.zeros(len(network))
        counts[[row for row, _ in common]] = [n for _, n in common]
        best = results.solvers[-1]
        if chosen is None and top:
            picks, ringed = [row for row, _ in top], best.picks
            caption = f"Picked most: {listed}. Rings mark the {best.name.lower()}."
        else:
            chosen = chosen or best
            picks, ringed = list(chosen.picks), ()
            who = wording.named(network, [network.nodes[row] for row in picks], 3) or "nobody"
            caption = (
                f"{chosen.name} picked {who}: {chosen.mu:.3f}, for a target of {results.alpha:g}."
            )
        leaders, rings = ([network.nodes[row] for row in some] for some in (picks, ringed))
        overlay = partial(Overlay, caption, sizes=sized("Times picked", counts))
        self.compute(
            "Solving the pick",
            partial(self.contest.opinions, leaders),
            lambda opinions: self.paint(overlay(opinions, leaders, rings)),
        )

    def _submitted(self, _: object, name: object, buffers: object) -> None:
        with self.state.guard():
            if (now := self.now) is None or not now.asks(self.result.scenario):
                raise InputError("Too late: that round is over.")
            if not self.picks:
                raise InputError("Tap someone in the picture first.")
            self.state.message = None
            rows = self.result.network.indices(self.picks)
            ask = self.state.classroom.ask
            ask("hand_in", round=now.number, name=nickname(str(name)), picks=rows)

    def _reveal_all(self) -> None:
        self.state.message = None
        self.state.classroom.ask("reveal", round=self.state.class_round.number)

    def _next(self) -> None:
        def send(alpha: float) -> None:
            self.state.change(alpha=alpha)
            self.state.classroom.next_round(self.state.scenario)

        if self._on_question:
            self.new_target(send)
        else:
            self.state.classroom.next_round(self.result.scenario)

    def _go_back(self) -> None:
        now, history = self.state.class_round, self.state.history
        own = (step.scenario for step in history.past if now.asks(step.scenario))
        self.state.apply(next(own, now.scenario))  # The host's own may have more attributes.

    def _download(self) -> None:
        rounds = [(number, Results.from_json(one)) for number, one in self.state.class_round.past]
        self._downloader = self._downloader or Downloader()
        self._downloader.download(self.result.scenario.title, "-results.csv", results_csv(rounds))

    def _end(self) -> None:
        close = "End it", partial(self.state.classroom.ask, "close")
        self.state.say(
            "Ending it closes the link, and forgets the answers.", ("Keep it", lambda: None), close
        )

    def close(self) -> None:
        close_all(filter(None, [self._downloader]))
        super().close()


def _phase_of(now: ClassRound | None) -> object:
    return now and (now.code, now.number, now.revealed, now.results)
