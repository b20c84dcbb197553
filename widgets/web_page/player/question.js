// A question that is answered from 0 to 100: once in a survey, and round by round in an experiment.

import { element } from "../../stage/card.js";
import { find, say, show } from "../parts.js";
import { side, t } from "../words.js";

const MOST_FRIENDS = 3;

class Question {
  opinion = null; // Until the slider is touched, so that its middle is nobody's answer by accident.

  constructor(page) {
    this.page = page;
    const slider = find("#opinion");
    slider.oninput = slider.onpointerup = () => {
      if (slider.disabled) return;
      this.opinion = Number(slider.value);
      page.changed();
    };
  }

  ask({ question, sides }) {
    say(".os-sentence", question);
    say("#scale output", String(this.opinion ?? "?"));
    find("#opinion").value = this.opinion ?? 50;
    find("#scale").querySelectorAll("span").forEach((end, i) => (end.textContent = `${100 * i} · ${side(sides[i])}`));
  }

  answer() {
    if (this.opinion === null) this.page.changed(t("moveSlider"));
    return this.opinion ?? undefined;
  }

  // `waiting` is the status until there is an answer.
  receipt(given, now, waiting) {
    if (given === null) return waiting;
    return t(String(given) === String(now) ? "handedIn" : "answerChanged");
  }
}

export class Survey extends Question {
  boxes = new Map(); // By the number under which a classmate is ticked.
  ticked = [];

  begin({ answer }) {
    [this.opinion, ...this.ticked] = answer ?? [null];
  }

  draw({ shown, open, name, answer, classmates = [] }) {
    if (!name) this.begin({}); // A phone that was removed may pass to someone else.
    this.list(new Map(classmates));
    this.ask(shown);
    show("form", open);
    for (const part of ["#scale", "fieldset"]) show(part, name);
    say("#task", open && name ? t("private") : "");
    if (!open) return t(answer ? "thanks" : "closed");
    if (!name) return t("whoAreYou");
    const given = answer?.filter((number, i) => !i || this.boxes.has(number)) ?? null;
    return this.receipt(given, [this.opinion, ...this.ticked], t("moveSlider"));
  }

  // Newcomers go at the end, so that no name moves under a finger.
  list(classmates) {
    this.ticked = this.ticked.filter((number) => classmates.has(number));
    for (const [number, box] of this.boxes) {
      if (classmates.has(number)) continue;
      box.parentNode.remove();
      this.boxes.delete(number);
    }
    for (const [number, name] of classmates) {
      if (!this.boxes.has(number)) {
        const label = element(find("fieldset > div"), "label");
        this.boxes.set(number, Object.assign(element(label, "input"), { type: "checkbox", onchange: () => this.tick(number) }));
        element(label, "bdi");
      }
      const box = this.boxes.get(number);
      [box.checked, box.nextSibling.textContent] = [this.ticked.includes(number), name];
    }
  }

  tick(number) {
    if (this.ticked.includes(number)) this.ticked = this.ticked.filter((other) => other !== number);
    else if (this.ticked.length < MOST_FRIENDS) this.ticked.push(number);
    else return this.page.changed(t("threeTicked"));
    this.page.changed();
  }

  answer() {
    if (!this.page.view.name) return null;
    const opinion = super.answer();
    return opinion === undefined ? undefined : [opinion, ...this.ticked];
  }
}

export class Experiment extends Question {
  begin({ answer, note }) {
    this.opinion = answer ?? note?.holds ?? note?.last ?? null;
  }

  draw({ shown, round, open, answer, note, results }) {
    const plays = round === 1 ? open || answer !== null : note !== null;
    const holds = note?.holds ?? null;
    this.ask(shown);
    show("form", open && plays);
    show("#scale", true);
    this.page.nameBox.hidden = round > 1;
    find("#opinion").disabled = holds !== null;
    show("#average", results || (open && note));
    say("#task", open && note && holds === null ? t("lastAnswer", note) : "");
    if (results) {
      say("#average", t("outcome", results));
      return note ? t("yourChange", note) : "";
    }
    if (!plays) return t("watching");
    if (!open) return t("wait");
    if (holds !== null) say("#average", t("youLead", { side: side(shown.sides[Number(holds > 0)]), holds }));
    else if (note) say("#average", t(note.average === null ? "followNobody" : "youSee", note));
    return this.receipt(answer, this.opinion, t(round === 1 ? "answerAlone" : "answerAgain", { round }));
  }
}
