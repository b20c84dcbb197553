// The questions that the page asks of the network that solver/exports/page.py packed into it.

import { boundSearch } from "./search.js";
import { Model, sum } from "./steady.js";

export class Contest {
  constructor(data) {
    const { names, follows, weights, directed, held } = data;
    let tie = 0;
    this.drawn = follows.flatMap((row, u) => row.map((v) => [u, v, weights ? weights[tie++] : 1]));
    this.ties = directed ? this.drawn : this.drawn.concat(this.drawn.map(([u, v, weight]) => [v, u, weight]));
    [this.followed, this.followers] = [names.map(() => []), names.map(() => [])];
    for (const [u, v] of this.ties) {
      this.followed[u].push(v);
      this.followers[v].push(u);
    }
    this.model = new Model({ ...data, ties: this.ties.filter(([u]) => !held[u]) });
    this.data = data;
  }

  // Party 1's leaders, chosen by BoundSearch unless `s1` is given, and all that follows from them.
  solve({ s0, pinned, alpha, k, s1 }) {
    const { candidates, delta, convinced } = this.data;
    const anchored = convinced || s0.length > 0;
    let state = this.model.state(s0, s1 ?? pinned);
    if (anchored && !s1) state = boundSearch(state, { alpha, k: k - pinned.length, delta, candidates });
    s1 = state.leaders.filter(([, party]) => party).map(([u]) => u);
    return { state, anchored, s0, s1, pinned, alpha, k };
  }

  // Those who follow no leader, not even through others.
  unreached(leaders) {
    const { held, kappa } = this.data;
    const heard = new Set(leaders.filter((u) => !kappa || !held[u]));
    for (const u of heard) for (const v of this.followers[u]) if (!held[v]) heard.add(v);
    return [...held.keys()].filter((u) => !heard.has(u) && !leaders.includes(u));
  }

  // The first of these leaders in the largest strong component that has one.
  rival(s0) {
    const { component } = this.data;
    const sizes = s0.map((s) => component.filter((part) => part === component[s]).length);
    return s0[sizes.indexOf(Math.max(...sizes))];
  }

  // D(v over s) / D(s over v) for each v, and how many are in the strong component of s.
  // Outside it there are no scores.
  domination(s) {
    const { component } = this.data;
    const rows = [...component.keys()].filter((u) => component[u] === component[s]);
    if (this.plain?.part !== component[s]) this.plain = { part: component[s], model: this.plainModel(rows) };
    const { model } = this.plain;
    const odds = new Float64Array(this.model.n).fill(NaN);
    model.state([rows.indexOf(s)]).odds.forEach((value, i) => rows[i] === s || (odds[rows[i]] = value));
    return { odds, within: rows.length };
  }

  // The model of a strong component on its own, with absolute leaders and no conviction.
  plainModel(rows) {
    const { model } = this;
    if (rows.length === model.n && !model.kappa && !sum(model.conviction)) return model;
    const place = new Map(rows.map((u, i) => [u, i]));
    const inside = this.ties.filter(([u, v]) => place.has(u) && place.has(v));
    const ties = inside.map(([u, v, weight]) => [place.get(u), place.get(v), weight]);
    const [none, following] = [rows.map(() => 0), rows.map(() => 0)];
    for (const [, v, weight] of ties) following[v] += weight;
    const r = following.indexOf(Math.max(...following));
    const roots = [[r, sum(ties.map(([u, , weight]) => (u === r ? weight : 0))) || 1, 0]];
    return new Model({ ties, roots, root: rows.map(() => r), conviction: none, innate: none, held: none });
  }
}
