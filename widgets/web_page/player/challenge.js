// A challenge on a phone: picking leaders, and then the results. solver/exports/player_data.py
// has what it is sent. It solves nothing.

import { element } from "../../stage/card.js";
import { BARRED, LEADS_0, LEADS_1, PINNED } from "../../stage/style.js";
import { find, say, show, without } from "../parts.js";
import { picture, shapeOf } from "../picture.js";
import { codesOf, fixed } from "../scales.js";
import { named } from "../scene.js";
import { side, t } from "../words.js";

const MOST_SLOTS = 10;
const MOST_SUGGESTED = 1000;
const PLAIN = { bends: [[0, 0], [1, 1]] };
const DRAFT = `opinion-shift:picks:${location.pathname}`;
const RETRY = 2000; // ms

const price = (value) => String(Number(value.toPrecision(6)));
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

// The picks of this round from before a reload.
function draft(round) {
  try {
    const kept = JSON.parse(sessionStorage[DRAFT]);
    return kept.round === round ? kept.picks : null;
  } catch {
    return null;
  }
}

export class Challenge {
  data = null; // The picture, once it has come.
  epoch = 0;

  constructor(page) {
    this.page = page;
    find("#find").onchange = ({ target }) => {
      const [names, typed] = [this.data.names.map(folded), folded(target.value)];
      const row = names.includes(typed) ? names.indexOf(typed) : names.findIndex((name) => name.includes(typed));
      if (typed && row < 0) page.changed(t("nobodyCalled", { name: target.value }));
      else if (typed) this.clicked(row);
      target.value = "";
    };
  }

  begin({ round, answer, shown }) {
    [this.picks, this.looking] = [draft(round) ?? answer ?? shown.pinned, null];
  }

  async load(tag) {
    [this.tag, this.data] = [tag, null];
    find(".opinion-shift").dataset.busy = "true";
    try {
      const data = await (await fetch(`${location.pathname}/picture`)).json();
      if (tag === this.tag) this.take(data);
    } catch {
      await new Promise((done) => setTimeout(done, RETRY));
      if (tag === this.tag) this.tag = null;
    }
    this.page.draw();
  }

  take(data) {
    this.data = data;
    this.traits = { ...shapeOf(data, data.ties, ++this.epoch), table: Uint8Array.from(data.table), legend: {}, card: {}, lit: {} };
    show(".os-network", true);
    const send = ({ event, rows: [row] }) => event === "node" && this.clicked(row);
    this.view ??= picture(find(".os-network"), { get: (name) => this.traits[name], send });
    find("#people").replaceChildren(...data.names.slice(0, MOST_SUGGESTED).map((name) => new Option(name)));
  }

  cost(picks) {
    return picks.reduce((total, row) => total + this.data.costs[row], 0);
  }

  clicked(row) {
    const { page, data, picks } = this;
    if (!data || !page.view?.open) return;
    const { s0, pinned, k, sides, budget, spendable } = page.view.shown;
    const name = data.names[row];
    if (s0.includes(row)) return page.changed(t("leadsAlready", { name, side: side(sides[0]) }));
    if (pinned.includes(row)) return page.changed(t("isPinned", { name }));
    if (picks.includes(row)) this.picks = without(picks, row);
    else if (data.barred.includes(row)) return page.changed(t("noCandidate", { name }));
    else if (picks.length >= k) return page.changed(t("allPicked"));
    else if (budget !== null && this.cost([...picks, row]) > spendable) {
      return page.changed(t("tooDear", { name, cost: price(data.costs[row]), left: price(Math.max(0, budget - this.cost(picks))) }));
    } else this.picks = [...picks, row];
    try {
      sessionStorage[DRAFT] = JSON.stringify({ round: page.view.round, picks: this.picks });
    } catch {} // The browser forbids storage.
    page.changed();
  }

  answer() {
    if (this.picks.length) return this.picks;
    this.page.changed(t("tapFirst"));
  }

  draw(view) {
    const { picture: tag, shown, open, results, answer, round } = view;
    if (tag !== this.tag) this.load(tag);
    for (const part of ["form", ".os-picks", "#find", "#task"]) show(part, this.data && open);
    show("table", this.data && results);
    find(".opinion-shift").toggleAttribute("data-marked", Boolean(results));
    if (!this.data) return t("connecting");
    if (results) return this.drawResults(view);
    const picks = open ? this.picks : (answer ?? shown.pinned);
    this.drawPicks(shown, picks);
    if (!open) return t("wait");
    if (!answer) return t("tapPeople", { round });
    return t(answer.length === picks.length && answer.every((row) => picks.includes(row)) ? "handedIn" : "picksChanged");
  }

  drawPicks(shown, picks) {
    const { k, alpha, sides, budget, audience } = shown;
    const values = { picked: picks.length, count: k, alpha: String(alpha), side: side(sides[1]) };
    const spent = budget === null ? "" : ` ${t("spent", { cost: price(this.cost(picks)), budget: price(budget) })}`;
    say(".os-sentence", t("yourTurn", values) + spent);
    say("#task", t(audience ? "taskAudience" : "task", values));
    const chips = find(".os-picks");
    chips.replaceChildren();
    for (const row of picks) element(chips, "button", "", `${this.data.names[row]} ×`).onclick = () => this.clicked(row);
    for (let slot = picks.length; slot < Math.min(k, picks.length + MOST_SLOTS); slot++) element(chips, "span", "", "?");
    this.paint(shown, picks);
  }

  drawResults({ shown, note, results: { rows, count, exact } }) {
    const title = ({ name, place }) => (place ? name : t(name));
    const score = (row) => (exact ? row.score : t("about", row));
    const listed = !note || rows.some(({ name }) => name === note.name) ? rows : [...rows.slice(0, -2), note, ...rows.slice(-2)];
    const chosen = listed.find(({ name }) => name === (this.looking ?? note?.name)) ?? rows.at(-1);
    find("tbody").replaceChildren();
    for (const row of listed) {
      const line = element(find("tbody"), "tr");
      element(line, "td", "", row.place ?? "");
      const button = element(element(line, "td"), "button", "", title(row));
      button.setAttribute("aria-pressed", row === chosen);
      button.onclick = () => {
        this.looking = row.name;
        this.page.changed();
        find('tbody [aria-pressed="true"]').focus({ preventScroll: true });
      };
      for (const text of [fixed(row.mu, 3), score(row)]) element(line, "td", "", text);
    }
    const who = chosen.picks.length ? named(this.data, chosen.picks, 3) : t("nobody");
    say(".os-sentence", t("picked", { name: title(chosen), who, mu: fixed(chosen.mu, 3), alpha: String(shown.alpha) }));
    this.paint(shown, chosen.picks, chosen.colours);
    return note ? t("yourPlace", { ...note, count, score: score(note) }) : t("nothingIn");
  }

  // Without `colours`, only the leaders have any.
  paint({ s0, pinned }, picks, colours) {
    const { names, barred } = this.data;
    const [roles, opinions] = [new Uint8Array(names.length), new Float64Array(names.length).fill(NaN)];
    for (const [role, rows, opinion] of [[BARRED, barred, NaN], [LEADS_1, picks, 1], [PINNED, pinned, 1], [LEADS_0, s0, 0]]) {
      for (const row of rows) [roles[row], opinions[row]] = [role, opinion];
    }
    const codes = colours ? Uint8Array.from(colours.match(/../g), (byte) => parseInt(byte, 16)) : codesOf(opinions, PLAIN);
    Object.assign(this.traits, { roles, codes, marks: { chosen: null, reveals: 0, ringed: [], tokens: [] } });
    this.view.schedule();
  }
}
