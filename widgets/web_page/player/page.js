// The players' page: the name, the button and the line of status. All words go in as text.
//
// A use has `begin(view)` for a new round, `draw(view)`, which gives its status, and `answer()`.

import { find, say, show } from "../parts.js";
import { learn, t, translate } from "../words.js";
import { Challenge } from "./challenge.js";
import { Connection } from "./connection.js";
import { Experiment, Survey } from "./question.js";

const USES = { challenge: Challenge, survey: Survey, experiment: Experiment };

class Page {
  view = null;
  refusal = "";

  constructor() {
    say(".os-sentence", t("connecting"));
    this.connection = new Connection(this);
    find("form").onsubmit = (event) => {
      event.preventDefault();
      find("#name").blur(); // A phone's keyboard would cover the receipt.
      this.handIn(this.use.answer());
    };
    // Whom a pupil can tick depends on who they are.
    find("#register").onchange = () => this.view.name && this.handIn(null);
  }

  show(view) {
    const before = this.view;
    this.view = view;
    if (!before) this.prepare(view);
    if (view.round !== before?.round) {
      this.refusal = "";
      this.use.begin(view);
    }
    if (view.name !== (before?.name ?? "")) {
      this.nameBox.value = view.name;
      this.refusal = view.name ? "" : t("removed");
    } else if (view.open !== before?.open) this.refusal = "";
    this.draw();
  }

  prepare({ use, shown: { register = [] } }) {
    find(".opinion-shift").dataset.use = use;
    this.use = new USES[use](this);
    const [label, hint] = use === "survey" ? ["yourName", "yourName"] : ["nickname", "yourNickname"];
    Object.assign(find("#name"), { placeholder: t(hint), maxLength: use === "survey" ? 40 : 20 });
    find("#name").setAttribute("aria-label", t(label));
    find("#register").append(new Option(t("whoAreYou"), ""), ...register.map((name) => new Option(name, name)));
    const boxes = [find("#name"), find("#register")];
    const [used, unused] = register.length ? boxes.reverse() : boxes;
    [this.nameBox, used.hidden, unused.hidden, unused.required] = [used, false, true, false];
  }

  // Draw again after the player has changed something, or tried to.
  changed(refusal = "") {
    this.refusal = refusal;
    this.draw();
  }

  draw() {
    const { view, refusal, use } = this;
    if (!view) return;
    const status = use.draw(view);
    say(".os-class-status", refusal || (this.connection.pending ? t("sending") : status));
    find(".os-class-status").classList.toggle("os-refused", Boolean(refusal));
    say("form > button", t(view.use === "survey" && !view.name ? "continue" : "handIn"));
    // Results and ticks hold the name, so after an answer it stays.
    this.settled = Boolean(view.name) && (this.settled || view.answer !== null || view.use !== "survey");
    find("#name").readOnly = find("#register").disabled = this.settled;
    if (view.use !== "challenge") find(".opinion-shift").dataset.busy = "false";
  }

  // `answer` is null to give only the name, or undefined if the use has said what is missing.
  handIn(answer) {
    if (answer === undefined) return;
    this.connection.handIn(this.view.round, this.nameBox.value.replace(/\p{Surrogate}/gu, ""), answer);
    this.changed();
  }

  received(refused) {
    this.changed(refused ? t(refused) : "");
  }

  connected(yes) {
    show("#offline", !yes);
  }

  ended() {
    this.view = null;
    for (const part of document.querySelectorAll(".os-screen > :not(h1), table, #find, #offline")) part.hidden = true;
    Object.assign(find(".opinion-shift").dataset, { use: "", busy: "false" });
    say(".os-sentence", t("ended"));
  }
}

learn(JSON.parse(find("#words").textContent));
translate();
find(".opinion-shift").page = new Page();
