// The page of one file: its controls, and what a click does. All words go in as text.

import { element } from "../stage/card.js";
import { Contest } from "./contest.js";
import { film } from "./film.js";
import { find, say, without } from "./parts.js";
import { picture, shapeOf } from "./picture.js";
import { codesOf, fixed } from "./scales.js";
import { named, sceneOf, sentence, target, verdict } from "./scene.js";
import { sum } from "./steady.js";
import { learn, side, t, translate } from "./words.js";

const COLOURINGS = ["opinion", "domination", "gain"];
const FRAME = 120; // ms

class Page {
  chosen = null; // The row whose card stays.
  pointed = null;
  reveals = 0;
  shown = null; // In a challenge, whose leaders are in view; null until Reveal.

  constructor(data) {
    const contest = new Contest(data);
    Object.assign(this, { data, contest, challenge: data.challenge, picks: data.settings.pinned });
    this.settings = { ...data.settings, ...(data.challenge ? {} : linked(data)) };
    this.traits = shapeOf(data, contest.drawn);
    this.view = picture(find(".os-network"), { get: (name) => this.traits[name], send: (sent) => this.received(sent) });
    this.connect();
    this.solve();
    this.view.explain(this.traits.legend); // Its height decides the picture's.
    this.view.resize();
  }

  connect() {
    const { data, settings } = this;
    const size = { people: data.names.length, whole: data.whole, count: this.contest.drawn.length };
    say("#size", t(size.people < size.whole ? "sizeOfPart" : "size", size));
    say("#rule", t(data.ownOpinions ? "ruleOwn" : "rule"));
    say("#task", t("task", { count: settings.k, side: side(data.sides[1]), alpha: String(settings.alpha) }));
    data.sides.forEach((name, party) => say(`.os-party-${party} bdi`, side(name)));
    find("#spread").onclick = () => this.spread();
    find("#k").max = Math.max(data.mostLeaders, settings.k);
    for (const name of ["alpha", "k"]) {
      find(`#${name}`).value = settings[name];
      find(`#${name}`).oninput = ({ target }) => this.change({ [name]: Number(target.value) });
    }
    for (const button of find(".os-quick").children) button.onclick = () => this.change({ colouring: button.value });
    const byName = new Intl.Collator(document.documentElement.lang, { numeric: true }).compare;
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
    } else if (s0.includes(row)) this.tell(t("leadsAlready", { name, side: side(data.sides[0]) }));
    else if (pinned.includes(row)) this.tell(t("isPinned", { name }));
    else if (picks.includes(row)) this.pick(without(picks, row));
    else if (!data.candidates[row]) this.tell(t("noCandidate", { name }));
    else if (picks.length >= k) this.tell(t("allPicked"));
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
    clearTimeout(this.playing);
    const pinned = settings.pinned.filter((row) => !s0.includes(row));
    const s1 = challenge && (shown ? challenge.answers[shown - 1].leaders : this.picks);
    const concealed = Boolean(challenge) && shown === null;
    const result = (this.result = contest.solve({ s0, pinned, alpha, k, s1 }));
    this.scene = sceneOf(contest, result, { ...settings, concealed });
    const { roles, codes, table, legend, note } = this.scene;
    Object.assign(this.traits, { roles, codes, legend, table: Uint8Array.from(table) });
    say(".os-remark", [data.checked && t(data.checked, { count: data.scored }), note].filter(Boolean).join(" "));
    for (const [party, rows] of [s0, result.s1].entries()) {
      say(`.os-party-${party} span`, rows.length ? t("ledBy", { who: named(data, rows, 10) }) : t("noLeader"));
    }
    say("#alpha-value", target(alpha));
    say("#k-value", String(k));
    for (const button of find(".os-quick").children) button.ariaPressed = String(button.value === settings.colouring);
    find("#spread").disabled = concealed || !result.anchored;
    if (challenge) return this.play(concealed);
    const invitation = t(s0.length ? "inviteMore" : "invite", { side: side(data.sides[0]) });
    say(".os-sentence", sentence(data, result) || invitation);
    this.tell(`${verdict(result)} ${invitation}`.trim());
  }

  // Play the way from people's own opinions to the result. Any change stops it.
  spread() {
    this.change({ colouring: "opinion" });
    find(".os-stage").scrollIntoView({ block: "nearest" }); // On a phone, the button is far below it.
    const frames = film(this.contest.model, this.result.state);
    const next = () => {
      const { done, value } = frames.next();
      if (done) return this.solve();
      const { time, opinions } = value;
      this.traits.codes = codesOf(opinions, this.scene.scale);
      say(".os-sentence", t("atTime", { time: String(Number(time.toPrecision(2))), mu: fixed(sum(opinions) / opinions.length, 3) }));
      this.view.schedule();
      this.playing = setTimeout(next, FRAME);
    };
    next();
  }

  // The challenge's words, and after Reveal its table. Python ranked all picks when it saved the page.
  play(concealed) {
    const { data, challenge, picks, result } = this;
    const { s0, alpha, k } = this.settings;
    find("#reveal").disabled = !concealed;
    find("table").hidden = concealed;
    if (concealed) {
      say(".os-sentence", t("turn", { picked: picks.length, count: k, alpha: target(alpha) }));
      return this.tell(t("clickToPick"));
    }
    const own = this.contest.model.state(s0, picks).mu;
    const rows = [{ title: "you", mu: own }, ...challenge.answers];
    rows.forEach(({ title, mu }, i) => {
      const line = find("#answers").rows[i] ?? element(find("#answers"), "tr");
      if (!line.cells.length) element(element(line, "th"), "button", "jupyter-button", t(title)).value = i;
      line.querySelector("button").ariaPressed = String(i === this.shown);
      [mu, Math.abs(mu - alpha)].forEach((value, j) => ((line.cells[j + 1] ?? element(line, "td")).textContent = value.toFixed(4)));
    });
    say(".os-sentence", `${t(rows[this.shown].title)}. ${sentence(data, result)}`);
    const [, score] = challenge.scores.find(([error]) => Math.abs(own - alpha) < error);
    const scored = t("yourScore", { score: challenge.exact ? score : t("about", { score }) });
    this.tell(challenge.proven ? scored : `${scored} ${t("unproven")}`);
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
      ? [this.picks, ["pick", "drop"]]
      : [this.settings.s0, ["lead", "stopLeading"]];
    say("#act", t(acts[Number(leaders.includes(chosen))], { side: side(data.sides[0]) }));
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
    if (link.protocol === "file:") return this.tell(t("sendFile"));
    if (!link.protocol.startsWith("http")) return this.tell(t("noAddress"));
    try {
      await navigator.clipboard.writeText(link.href);
      this.tell(t("copied"));
    } catch {
      this.tell(t("copyIt"));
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

const given = JSON.parse(find("#data").textContent);
learn(JSON.parse(find("#words").textContent));
translate({ zero: side(given.sides[0]), one: side(given.sides[1]) });
// The first words are painted before the inverse is worked out.
say(".os-sentence", t("working"));
setTimeout(() => (find(".opinion-shift").page = new Page(given)), 20);
