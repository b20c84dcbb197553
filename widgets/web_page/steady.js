// The steady state for any leaders, from one inverse G. docs/model.md defines the terms.
//
// L is singular on each closed group, so one member, the root, gets a stand-in pull. A leader of
// either party is then a rank-one (Sherman–Morrison) update. The stand-ins are taken away last, by
// formulas that only add, so it costs no digits if a leader is all but ignored.

import { combine, inverse } from "./inverse.js";

const KEPT_DIGITS = 1e-5; // Once G[u,u] + 1/κ has fallen to this share, G is made afresh.
const MOST_KEPT = 1e6; // Nodes times states: about 100 MB.

export const sum = (values) => values.reduce((total, value) => total + value, 0);

export class Model {
  // `ties` holds [follower, followed, weight], and `roots` [row, pull, consensus] for each closed
  // group. The rest go by row: its `root` or −1; `kappa`, unless leaders are absolute; and `held`,
  // which marks those who never move. They have no ties here, and the conviction 1.
  constructor({ ties, roots, root, kappa, conviction, innate, held }) {
    Object.assign(this, { ties, roots, root, kappa, conviction, innate, held, n: root.length });
    this.inverseKappa = root.map((_, u) => (!kappa ? 0 : held[u] ? Infinity : 1 / kappa[u]));
    this.pull = new Float64Array(this.n);
    for (const [r, pull] of roots) this.pull[r] = pull;
    this.first = this.fresh([]);
    this.kept = 0;
  }

  // The state with these leaders of party 0 and of party 1. Earlier steps are used again.
  state(s0, s1 = []) {
    const led = s0.reduce((state, u) => state.plus(u, 0), this.first);
    return s1.reduce((state, u) => state.plus(u, 1), led);
  }

  // A state with an inverse of its own. `leaders` holds [row, party].
  fresh(leaders) {
    const { kappa, root, n } = this;
    const own = Float64Array.from(this.conviction);
    const [source, anchor] = [own.map((gamma, u) => gamma * this.innate[u]), own.slice()];
    const absolute = new Set(kappa ? [] : leaders.map(([u]) => u));
    for (const [u, party] of leaders) {
      if (!kappa) [own[u], source[u], anchor[u]] = [0, party, 1];
      else if (!this.held[u]) [source[u], anchor[u]] = [source[u] + party * kappa[u], anchor[u] + kappa[u]];
    }
    const ties = this.ties.filter(([u]) => !absolute.has(u));
    const G = inverse(ties, anchor.map((leak, u) => leak + this.pull[u]));
    const solve = (b) => combine(new Float64Array(n), G.columns, b);
    return new State({
      ...{ model: this, G, leaders, updates: [] },
      x: solve(source),
      own: solve(own), // The part of x that would come from innate opinions, if all were 1.
      anchored: solve(anchor), // The chance that a walk ends anywhere but at a stand-in.
      c: combine(new Float64Array(n), G.rows, G.rows.map(() => 1)),
      diagonal: G.diagonal,
      toRoot: own.map((_, v) => G.columns[root[v]]?.[v] ?? 0),
      fromRoot: own.map((_, v) => G.rows[root[v]]?.[v] ?? 0),
    });
  }
}

// G less each of `updates`, and the vectors that follow from it with the stand-ins in place.
class State {
  next = new Map();

  constructor(parts) {
    Object.assign(this, parts);
    this.open = new Uint8Array(this.model.n).fill(1);
    for (const [u] of this.leaders) this.open[u] = 0;
  }

  plus(u, party) {
    const { model } = this;
    const key = 2 * u + party;
    if (this.next.has(key)) return this.next.get(key);
    if (++model.kept * model.n > MOST_KEPT) [model.first.next, model.kept] = [new Map(), 0];
    let state = this.updated(u, party);
    // An inverse takes the room of n / 5 states.
    if (!state.accurate) [state, model.kept] = [model.fresh(state.leaders), model.kept + model.n / 5];
    this.next.set(key, state);
    return state;
  }

  get accurate() {
    const { open, diagonal, G, model } = this;
    for (let v = 0; v < model.n; v++) {
      if (open[v] && diagonal[v] + model.inverseKappa[v] < KEPT_DIGITS * G.diagonal[v]) return false;
    }
    return true;
  }

  updated(u, party) {
    const { model, G, updates } = this;
    const { root } = model;
    const [columns, rows] = [updates.map(([column]) => column), updates.map(([, row]) => row)];
    const row = combine(G.rows[u].slice(), rows, columns.map((column) => -column[u]));
    const pivot = row[u] + model.inverseKappa[u];
    const column = combine(G.columns[u].slice(), columns, rows.map((row) => -row[u]));
    const [diagonal, toRoot, fromRoot] = [this.diagonal.slice(), this.toRoot.slice(), this.fromRoot.slice()];
    for (let v = 0; v < model.n; v++) column[v] /= pivot;
    for (let v = 0; v < model.n; v++) {
      diagonal[v] -= column[v] * row[v];
      if (root[v] < 0) continue;
      toRoot[v] -= column[v] * row[root[v]];
      fromRoot[v] -= column[root[v]] * row[v];
    }
    const towards = (values, end) => combine(values.slice(), [column], [end - values[u]]);
    return new State({
      ...{ model, G, leaders: [...this.leaders, [u, party]], updates: [...updates, [column, row]] },
      x: towards(this.x, party),
      own: towards(this.own, 0),
      anchored: towards(this.anchored, 1),
      c: combine(this.c.slice(), [row], [-this.c[u] / pivot]),
      ...{ diagonal, toRoot, fromRoot },
    });
  }

  // `values` without the stand-ins. One that pulls its root to where the root ends does nothing,
  // and that is values[r] / anchored[r]; in a group that nothing anchors, it is `unled(consensus)`.
  settled(values, unled) {
    const { model, G, anchored } = this;
    const rows = model.roots.map(([r]) => r);
    const b = model.roots.map(([r, pull, start]) => pull * (anchored[r] ? values[r] / anchored[r] : unled(start)));
    const weighed = (row) => rows.reduce((total, r, i) => total + row[r] * b[i], 0);
    const all = combine(values.slice(), rows.map((r) => G.columns[r]), b);
    combine(all, this.updates.map(([column]) => column), this.updates.map(([, row]) => -weighed(row)));
    return all.map((value) => Math.min(Math.max(value, 0), 1));
  }

  get opinions() {
    return (this.knownOpinions ??= this.settled(this.x, (consensus) => consensus));
  }

  get mu() {
    return (this.knownMu ??= sum(this.opinions) / this.model.n);
  }

  // How far μ would rise if every innate opinion went from 0 to 1.
  get innateShare() {
    return sum(this.settled(this.own, () => 1)) / this.model.n;
  }

  // Whether `v` is in a closed group that nothing anchors. Recruiting any member wins all of it.
  unled(v) {
    const r = this.model.root[v];
    return r >= 0 && this.anchored[r] === 0;
  }

  // What taking away the stand-in of its group adds to G[w,v], for each unit of G[w,root].
  returned(v) {
    const r = this.model.root[v];
    return r < 0 ? 0 : (this.fromRoot[v] * this.model.pull[r]) / this.anchored[r];
  }

  // What recruiting each node would add to μ.
  get gains() {
    const { model, c, diagonal, toRoot } = this;
    const { root, pull, inverseKappa, n } = model;
    return (this.knownGains ??= this.opinions.map((x, v) => {
      if (!this.open[v]) return 0;
      if (this.unled(v)) return (pull[root[v]] * c[root[v]] * (1 - x)) / n;
      const more = this.returned(v);
      return ((c[v] + (more && more * c[root[v]])) * (1 - x)) / (n * (diagonal[v] + more * toRoot[v] + inverseKappa[v]));
    }));
  }

  // D(v over s) / D(s over v), in a strongly connected network whose one leader s is absolute.
  // That is μ / (1 − μ) with v against s, written so that a μ near 1 loses no digits.
  get odds() {
    const { c, diagonal, anchored } = this;
    const { n, root, pull } = this.model;
    const total = sum(anchored);
    return c.map((own, v) => {
      const more = this.returned(v);
      return (own + more * c[root[v]]) / (n * diagonal[v] - own + (more * (total - n * anchored[v])) / pull[root[v]]);
    });
  }
}
