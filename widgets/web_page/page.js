// The page of one file: its controls, and what a click does. All words go in as text.

import { element } from "../stage/card.js";
import { Contest } from "./contest.js";
import { picture } from "./picture.js";
import { count, named, sceneOf, sentence, target, verdict } from "./scene.js";

const COLOURINGS = ["opinion", "domination", "gain"];

const find = (selector) => document.querySelector(selector);
const say = (selector, text) => (find(selector).textContent = text);
const without = (rows, row) => rows.filter((other) => other !== row);

class Page {
  chosen = null; // The row whose card stays.
  pointed = null;
  reveals = 0;
  shown = null; // In a challenge, whose leaders are in view; null until Reveal.

  constructor(data) {
    const contest = new Contest(data);
    Object.assign(this, { data, contest, challenge: data.challenge, picks: data.settings.pinned });
    this.settings = { ...data.settings, ...(data.challenge ? {} : linked(data)) };
    const column = (Type, i) => Type.from(contest.drawn, (tie) => tie[i]);
    this.traits = {
      structure: {
        ...{ epoch: 1, picture: 1, directed: data.directed, stretches: data.stretches },
        names: new TextEncoder().encode(data.names.join("\0")),
        ...{ sources: column(Int32Array, 0), targets: column(Int32Array, 1), weights: column(Float64Array, 2) },
      },
      places: Float32Array.from(data.places),
      sizes: Uint8Array.from(data.sizes),
      audience: new Uint8Array(),
      status: { busy: false },
    };
    this.view = picture(find(".os-network"), { get: (name) => this.traits[name], send: (sent) => this.received(sent) });
    this.connect();
    this.solve();
    this.view.explain(this.traits.legend); // Its height decides the picture's.
    this.view.resize();
  }

  connect() {
    const { data, settings } = this;
    find("#k").max = Math.max(data.mostLeaders, settings.k);
    for (const name of ["alpha", "k"]) {
      find(`#${name}`).value = settings[name];
      find(`#${name}`).oninput = ({ target }) => this.change({ [name]: Number(target.value) });
    }
    for (const button of find(".os-quick").children) button.onclick = () => this.change({ colouring: button.value });
    const byName = new Intl.Collator("en", { numeric: true }).compare;
    const rows = [...data.names.keys()].sort((u, v) => byName(data.names[u], data.names[v]));
    find("#person").append(...rows.map((row) => new Option(data.names[row], row)));
    find("#person").onchange = ({ target: { value } }) => {
      [this.chosen, this.reveals] = [value ? Number(value) : null, this.reveals + 1];
      this.mark();
    };
    find("#act").onclick = () => this.clicked(this.chosen);
    find("#reveal").onclick = () => this.look(0);
    find("#again").onclick = () => this.pick(settings.pinned);
    find("#share").onclick = () => this.share();
    find("#answers").onclick = ({ target }) => target.value && this.look(Number(target.value));
    onhashchange = () => location.reload();
  }

  received({ event, rows: [row = null], at }) {
    if (event === "node") return this.clicked(row);
    if (event === "point") this.pointed = row;
    else if (event === "blank") this.chosen = null;
    else if (event === "moved") this.traits.places.set(at, 2 * row);
    this.mark();
  }

  clicked(row) {
    const { s0, pinned, k } = this.settings;
    const { data, picks } = this;
    const name = data.names[row];
    this.chosen = row;
    if (!this.challenge) {
      this.change({ s0: s0.includes(row) ? without(s0, row) : [...s0, row] });
    } else if (s0.includes(row)) this.tell(`${name} leads ${data.sides[0]}. Pick someone else.`);
    else if (pinned.includes(row)) this.tell(`${name} is pinned, so everyone must play with it.`);
    else if (picks.includes(row)) this.pick(without(picks, row));
    else if (!data.candidates[row]) this.tell(`${name} is not a candidate. Pick someone else.`);
    else if (picks.length >= k) this.tell("You have all your leaders already. Drop one first.");
    else this.pick([...picks, row]);
  }

  change(changes) {
    Object.assign(this.settings, changes);
    this.solve();
  }

  pick(picks) {
    this.picks = picks;
    this.look(null);
  }

  look(shown) {
    this.shown = shown;
    this.solve();
  }

  tell(message) {
    say(".os-verdict", message);
    find("#link").hidden = true; // It may be to another set-up by now.
    this.mark();
  }

  solve() {
    const { data, contest, settings, challenge, shown } = this;
    const { s0, alpha, k } = settings;
    const pinned = settings.pinned.filter((row) => !s0.includes(row));
    const s1 = challenge && (shown ? challenge.answers[shown - 1].leaders : this.picks);
    const concealed = Boolean(challenge) && shown === null;
    const result = (this.result = contest.solve({ s0, pinned, alpha, k, s1 }));
    this.scene = sceneOf(contest, result, { ...settings, concealed });
    const { roles, codes, table, legend, note } = this.scene;
    Object.assign(this.traits, { roles, codes, legend, table: Uint8Array.from(table) });
    say(".os-remark", [data.checked, note].filter(Boolean).join(" "));
    for (const [party, rows] of [s0, result.s1].entries()) {
      say(`.os-party-${party} span`, rows.length ? `Led by ${named(data, rows, 10)}` : "No leader yet");
    }
    say("#alpha-value", target(alpha));
    say("#k-value", k);
    for (const button of find(".os-quick").children) button.ariaPressed = String(button.value === settings.colouring);
    if (challenge) return this.play(concealed);
    const invitation = `Click someone to lead ${data.sides[0]}${s0.length ? " too" : ""}.`;
    say(".os-sentence", sentence(data, result) || invitation);
    this.tell(`${verdict(result)} ${invitation}`.trim());
  }

  // The challenge's words, and after Reveal its table. Python ranked all picks when it saved the page.
  play(concealed) {
    const { data, challenge, picks, result } = this;
    const { s0, alpha, k } = this.settings;
    find("#reveal").disabled = !concealed;
    find("table").hidden = concealed;
    if (concealed) {
      say(".os-sentence", `Your turn: ${count(picks.length)} of ${count(k)} picked. Aim for ${target(alpha)}.`);
      return this.tell("Click someone to pick them, or to drop them.");
    }
    const own = this.contest.model.state(s0, picks).mu;
    const rows = [{ title: "You", mu: own }, ...challenge.answers];
    rows.forEach(({ title, mu }, i) => {
      const line = find("#answers").rows[i] ?? element(find("#answers"), "tr");
      if (!line.cells.length) element(element(line, "th"), "button", "jupyter-button", title).value = i;
      line.querySelector("button").ariaPressed = String(i === this.shown);
      [mu, Math.abs(mu - alpha)].forEach((value, j) => ((line.cells[j + 1] ?? element(line, "td")).textContent = value.toFixed(4)));
    });
    say(".os-sentence", `${rows[this.shown].title}. ${sentence(data, result)}`);
    const [, score] = challenge.scores.find(([error]) => Math.abs(own - alpha) < error);
    this.tell(`Your pick is ${score}. ${challenge.proof}`);
  }

  // What follows the pointer and the chosen node, and takes no solving.
  mark() {
    const { chosen, reveals, contest, data } = this;
    const row = this.pointed ?? chosen;
    const [to, from] = [contest.followed[row], data.directed && contest.followers[row]].map((rows) => Int32Array.from(rows || []));
    Object.assign(this.traits, {
      marks: { chosen, reveals, ringed: data.focus, tokens: [] },
      card: row === null ? {} : this.scene.card(row),
      lit: row === null ? {} : { row, to, from },
    });
    const [leaders, acts] = this.challenge
      ? [this.picks, ["Pick", "Drop"]]
      : [this.settings.s0, [`Lead ${data.sides[0]}`, `Stop leading ${data.sides[0]}`]];
    say("#act", acts[Number(leaders.includes(chosen))]);
    find("#act").disabled = chosen === null;
    find("#person").value = chosen ?? "";
    this.view.schedule();
  }

  async share() {
    const { s0, alpha, k, colouring } = this.settings;
    // In a course site's frame this is the page's own address, and not the one that the browser shows.
    const link = new URL(location.href);
    if (!this.challenge) link.hash = new URLSearchParams({ s0, alpha, k, colouring });
    try {
      history.replaceState(null, "", link); // A reload then keeps the set-up.
    } catch {} // Some frames forbid it.
    if (link.protocol === "file:") return this.tell("Send the file itself, which opens as it was saved. On a site, Share gives a link.");
    if (!link.protocol.startsWith("http")) {
      return this.tell("Here this page has no address of its own, so no link can hold your set-up. The site's address opens it as it was saved.");
    }
    try {
      await navigator.clipboard.writeText(link.href);
      this.tell("The link to this set-up is copied.");
    } catch {
      this.tell("Copy the link to this set-up from this box.");
      Object.assign(find("#link"), { value: link.href, hidden: false }).select();
    }
  }
}

// The settings that Share put in the address, if they suit this network.
function linked({ names, settings }) {
  const given = new URLSearchParams(location.hash.slice(1));
  const s0 = [...new Set(given.get("s0")?.split(",").filter(Boolean).map(Number))];
  const [alpha, k, colouring] = [parseFloat(given.get("alpha")), Number(given.get("k")), given.get("colouring")];
  const counted = Number.isInteger(k) && k >= Math.max(settings.pinned.length, 1);
  const known = s0.every((row) => row in names) && COLOURINGS.includes(colouring);
  return known && counted && alpha >= 0 && alpha <= 1 ? { s0, alpha, k, colouring } : {};
}

// The first words are painted before the inverse is worked out.
say(".os-sentence", "Working out the opinions…");
setTimeout(() => (find(".opinion-shift").page = new Page(JSON.parse(find("#data").textContent))), 20);
