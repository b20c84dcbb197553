// The picture: canvases under and over a viewport, kept in step with it and with a model.
// In the dashboard the viewport `cy` is Cytoscape (network.js). A page of one file has its own.

import { edgeCard, element, fillCard } from "./card.js";
import { Crowd, Graph, Lens, bytesOf, typed } from "./crowd.js";
import { Marks, isHub } from "./marks.js";
import { MOST_ELEMENTS } from "./style.js";
import { Ties } from "./ties.js";
import { listenToTouch } from "./touch.js";

const MOST_FITTED_ZOOM = 1.7;
const POINTER = 5; // px by which a click may miss
const REST = 120; // ms after a gesture until all is redrawn
const PATIENCE = 80; // ms for which marks wait for a result, within what still feels instant
const QUICK = 12; // ms within which a layer is redrawn during a gesture too
const REDUCED_MOTION = matchMedia("(prefers-reduced-motion: reduce)");
export const TRAITS = "structure places sizes audience roles codes table legend card lit marks status".split(" ");

export class View {
  graph = new Graph();
  seen = {};
  due = new Set(); // Of "sight" (redraw all), "gesture" (keep up with it) and "hand".
  near = new Set();
  pointed = null;
  pointedEdge = null;
  roamed = false;
  recolouredSinceChosen = false;

  // `model` has `get` for each of TRAITS, and `send`. `elements` draws the nodes that are near.
  constructor(model, el, cy, elements, signal) {
    Object.assign(this, { model, el, cy, elements });
    const [under, over] = ["os-under", "os-over"].map((name) => element(el, "div", name));
    this.ties = new Ties(element(under, "canvas", "os-ties"));
    this.crowd = new Crowd(element(under, "canvas", "os-crowd"));
    this.marks = new Marks(element(over, "canvas", "os-marks"));
    this.waiting = Object.assign(element(over, "div", "os-waiting"), { role: "status" });
    const legend = element(el, "div", "os-legend");
    this.legend = { colours: element(legend, "div", "os-colours"), keys: element(legend, "div", "os-keys") };
    this.card = element(el, "div", "os-card os-hidden");
    const buttons = (this.buttons = element(legend, "div", "os-zoom"));
    for (const [text, label, help, act] of [
      ["+", "Zoom in", "Look closer. The mouse wheel does this too.", () => this.zoom(1.4)],
      ["−", "Zoom out", "Look from further away.", () => this.zoom(1 / 1.4)],
      ["Fit", "Fit", "Bring the whole network into view.", () => this.fit()],
    ]) {
      const button = element(buttons, "button", "", text);
      Object.assign(button, { ariaLabel: label, title: help, onclick: act });
    }
    this.listen(signal);
    listenToTouch(this, signal);
  }

  send(event, rows, at) {
    const message = { event, rows, at: at && [at.x, at.y / this.graph.stretch], epoch: this.graph.epoch };
    try {
      this.model.send(message);
    } catch (error) {
      if (error.message !== "Cannot send") throw error; // The kernel has gone, and the page says so.
    }
  }

  listen(signal) {
    const { cy } = this;
    const on = (type, act) => cy.container().addEventListener(type, act, { signal });
    on("mousemove", ({ buttons, offsetX, offsetY }) => buttons || this.point(offsetX, offsetY));
    on("mouseleave", () => this.point());
    const observer = new ResizeObserver(() => this.resize());
    observer.observe(cy.container());
    signal?.addEventListener("abort", () => {
      observer.disconnect();
      clearTimeout(this.resting);
      clearTimeout(this.asking);
      clearTimeout(this.patience);
    });
  }

  // The node at this point of the page: the one on top, or else the nearest within `slack`.
  nodeAt(x, y, slack) {
    const { lens, graph, crowd } = this;
    const nearest = (rows, within) => {
      let [best, least] = [null, Infinity];
      for (const row of rows) {
        const distance = Math.sqrt((lens.x(row) - x) ** 2 + (lens.y(row) - y) ** 2);
        if (distance < least && distance <= within(row)) [best, least] = [row, distance];
      }
      return best;
    };
    const owner = crowd.lens === lens ? crowd.ownerAt(x, y) : null;
    return (
      nearest(graph.leaders, (row) => 1.2 * lens.radius(row)) ??
      (owner !== null && lens.radius(owner) >= 3 ? owner : null) ??
      nearest(this.inSight, (row) => lens.radii[graph.sizes[row]] + slack)
    );
  }

  // With a tool for edges in hand, an edge beats a node that is only nearly hit.
  targetAt(x, y, slack) {
    const editing = ["edge", "cut"].includes(this.seen.marks.tool) && this.nodeAt(x, y, 0) === null;
    const edge = editing ? this.ties.at(this.lens, x, y, Math.min(slack, 12)) : null;
    return { edge, row: edge === null ? this.nodeAt(x, y, slack) : null };
  }

  placeOf(x, y) {
    const { left, top, zoom } = this.lens;
    return { x: (x - left) / zoom, y: (y - top) / zoom };
  }

  tap(x, y, slack = POINTER) {
    if (!this.lens) return;
    const { edge, row } = this.targetAt(x, y, slack);
    if (row !== null) this.send("node", [row]);
    else if (edge !== null) this.send("edge", [this.graph.sources[edge], this.graph.targets[edge]]);
    else this.send("blank", [], this.placeOf(x, y));
  }

  point(x, y) {
    if (!this.lens) return;
    const { edge = null, row = null } = x === undefined ? {} : this.targetAt(x, y, POINTER);
    if (row === this.pointed && edge === this.pointedEdge) return;
    [this.pointed, this.pointedEdge] = [row, edge];
    this.cy.container().style.cursor = (row ?? edge) === null ? "" : "pointer";
    this.schedule("hand");
    // A pointer that crosses a crowd asks the kernel about only a few of the nodes it passes.
    this.asking ??= setTimeout(() => {
      this.asking = null;
      this.send("point", this.pointed === null ? [] : [this.pointed]);
    }, 50);
  }

  move(row, { x, y }) {
    this.graph.places.set([x, y], 2 * row);
    this.gesture();
  }

  zoom(factor, about = { x: this.cy.width() / 2, y: this.cy.height() / 2 }) {
    this.cy.zoom({ level: this.cy.zoom() * factor, renderedPosition: about });
    this.roam();
  }

  // The user moved the view. Some of the network is kept in it.
  roam() {
    const { cy, whole } = this;
    if (!whole) return;
    this.roamed = true;
    const kept = (axis, side) => {
      const [low, high] = [1, 2].map((end) => whole[axis + end] * cy.zoom());
      const margin = Math.min(side / 2, (high - low) / 2 + 20);
      return Math.min(Math.max(cy.pan(axis), margin - high), side - margin - low);
    };
    cy.pan({ x: kept("x", cy.width()), y: kept("y", cy.height()) });
  }

  // The zoom and pan that show a box. They do not depend on who leads.
  framing({ x1, x2, y1, y2 }, most = MOST_FITTED_ZOOM) {
    const [width, height] = [this.cy.width(), this.cy.height()];
    const zoom = Math.min(most, (width - 8) / (x2 - x1), (height - 8) / (y2 - y1));
    return { zoom, pan: { x: (width - zoom * (x1 + x2)) / 2, y: (height - zoom * (y1 + y2)) / 2 } };
  }

  fit() {
    if (!this.whole || this.cy.width() < 50 || this.cy.height() < 50) return;
    this.fill();
    const framing = this.framing(this.whole);
    this.cy.minZoom(framing.zoom / 3).viewport(framing);
    this.roamed = false;
    this.schedule("sight");
  }

  // Stretch a layout that would leave much of a tall frame empty, as a phone's. Stored places keep their shape.
  fill() {
    const { graph, cy, whole } = this;
    const flat = ((whole.x2 - whole.x1) / (whole.y2 - whole.y1)) * graph.stretch;
    const wanted = Math.round((10 * flat * cy.height()) / cy.width()) / 10;
    graph.stretch = graph.stretches && wanted >= 1.3 ? Math.min(wanted, 2) : 1;
    graph.place(this.seen.places);
    this.whole = graph.bounds();
  }

  // Centre a node, close enough to tell it from the others, with its ties in view if they fit.
  reveal(row, lit) {
    const { graph } = this;
    if (graph.count <= MOST_ELEMENTS && !this.roamed) return;
    const [x, y] = graph.places.subarray(2 * row, 2 * row + 2);
    const { x1, x2, y1, y2 } = graph.bounds([row, ...lit.to, ...lit.from]);
    const [across, down] = [Math.max(x - x1, x2 - x), Math.max(y - y1, y2 - y)];
    const around = { x1: x - across, x2: x + across, y1: y - down, y2: y + down };
    const zoom = Math.max(this.framing(around, 1).zoom, this.framing(this.whole).zoom, 0.2);
    this.cy.viewport(this.framing({ x1: x, x2: x, y1: y, y2: y }, zoom));
    this.roamed = true;
    this.due.add("sight");
  }

  resize() {
    this.cy.resize();
    const size = `${this.cy.width()} × ${this.cy.height()}`;
    if (size === this.size) return;
    this.size = size;
    if (!this.roamed) this.fit();
    this.schedule("sight");
  }

  gesture() {
    clearTimeout(this.resting);
    this.resting = setTimeout(() => this.schedule("sight"), REST);
    this.schedule("gesture");
  }

  schedule(what) {
    if (what) this.due.add(what);
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      if (!this.cy.destroyed()) this.update();
    });
  }

  // Take in what the kernel has sent. Returns which traits changed.
  take() {
    const { graph, model, seen, due } = this;
    const differs = (name) => !graph.epoch || seen[name] !== model.get(name);
    const changed = Object.fromEntries(TRAITS.map((name) => [name, differs(name)]));
    for (const name of TRAITS) seen[name] = model.get(name);
    if (!seen.structure.epoch) return changed;
    const fresh = graph.picture !== seen.structure.picture;
    if (changed.structure) {
      graph.restructure(seen.structure);
      this.elements.clear();
      this.pointed = this.pointedEdge = null;
    }
    if (changed.sizes) graph.resize(typed(Uint8Array, seen.sizes));
    if (changed.roles) graph.cast(bytesOf(seen.roles));
    if (changed.audience) graph.audience = typed(Uint8Array, seen.audience);
    if (changed.codes || changed.table || changed.structure) {
      const glide = !changed.structure && graph.count <= MOST_ELEMENTS && !REDUCED_MOTION.matches;
      graph.recolour(bytesOf(seen.codes), bytesOf(seen.table), glide);
    }
    if (changed.places || changed.structure) {
      graph.place(seen.places);
      this.whole = graph.bounds();
    }
    if (changed.lit) {
      const { row, to, from } = seen.lit;
      this.lit = to && { row, to: typed(Int32Array, to), from: typed(Int32Array, from) };
    }
    if (changed.structure || changed.places || changed.sizes || changed.audience) due.add("sight");
    if (fresh) this.fit();
    const { reveals, chosen } = seen.marks;
    this.reveals ??= reveals;
    if (reveals !== this.reveals && chosen !== null) {
      this.reveal(chosen, this.lit?.row === chosen ? this.lit : { to: [], from: [] });
    }
    if (reveals !== this.reveals || chosen !== this.marks.marks.chosen) this.recolouredSinceChosen = false;
    this.recolouredSinceChosen ||= changed.codes;
    this.reveals = reveals;
    this.marks.set(seen.marks);
    return changed;
  }

  update() {
    const changed = this.take();
    const { seen } = this;
    const root = this.el.closest(".opinion-shift");
    // The legend goes first, as its height decides the picture's.
    if (changed.legend) this.explain(seen.legend);
    if (seen.structure.epoch && this.cy.width() > 0 && this.cy.height() > 0) {
      this.drawSoon(changed);
    } else this.graph.from = null;
    const flag = (node, name, value) => node.dataset[name] === value || (node.dataset[name] = value);
    flag(this.el, "tool", seen.marks.tool ?? "");
    if (changed.status) this.waiting.textContent = seen.status.waiting ?? "";
    if (!root) return;
    flag(root, "stale", String(Boolean(seen.status.stale)));
    // A new result has not arrived until its colours have.
    flag(root, "busy", String(seen.status.busy || (root.dataset.busy === "true" && this.graph.from !== null)));
  }

  // The kernel makes the legend's markup, and escapes users' text in it.
  explain(legend) {
    for (const [name, part] of Object.entries(this.legend)) {
      if (part.markup !== legend[name]) part.innerHTML = part.markup = legend[name] ?? "";
    }
  }

  // A frame for just the ring round a clicked node would hold up the colours that follow it.
  drawSoon(changed) {
    const recoloured = changed.codes || changed.table || changed.roles || this.graph.from !== null;
    clearTimeout(this.patience);
    if (recoloured || this.due.size || !this.seen.status.busy) this.draw(changed, recoloured);
    else this.patience = setTimeout(() => this.schedule("hand"), PATIENCE);
  }

  draw(changed, recoloured) {
    const { graph, due, crowd, elements } = this;
    const [sight, moving] = [due.has("sight") || !this.lens, due.has("gesture")];
    graph.advance();
    if (graph.from) this.schedule();
    if (sight || moving) this.look(sight);
    else if (changed.roles && this.ties.arrows) this.ties.draw(this.lens, this.inSight);
    const { lens, inSight } = this;
    if (sight || recoloured || crowd.unpainted) crowd.paint(graph);
    crowd.unpainted = false;
    if (sight || recoloured || due.has("hand")) {
      // The node under the pointer becomes an element too, if it is large enough to drag.
      const grabbable = this.pointed !== null && lens.usualRadius >= 3 ? [this.pointed] : [];
      elements.show(lens, new Set([...this.near, ...grabbable]));
    }
    due.clear();
    const inHand = this.pointed ?? this.seen.marks.chosen;
    let lit = this.lit?.row === inHand ? this.lit : null;
    // A chosen hub's ties would cover the new colours, so they then show only under the pointer.
    if (lit && isHub(lit) && this.recolouredSinceChosen && this.pointed === null) lit = null;
    if (this.marks.draw(lens, { elements, inSight, lit })) this.schedule();
    const edge = this.pointedEdge;
    const card = edge !== null ? edgeCard(graph, edge) : inHand !== null && this.seen.card;
    if (card === this.carded) return;
    this.carded = card;
    this.card.classList.toggle("os-hidden", !card?.title);
    if (card?.title) fillCard(this.card, card);
  }

  // Bring the layers to the viewport. In a gesture, one that is slow to draw is only moved.
  look(resting) {
    const { graph, crowd, ties } = this;
    const lens = (this.lens = new Lens(graph, this.cy));
    const redraw = (layer, draw) => {
      if (!resting && layer.cost > QUICK) return layer.follow(lens);
      const start = performance.now();
      draw();
      layer.cost = performance.now() - start;
    };
    redraw(crowd, () => {
      const inSight = (this.inSight = graph.order.filter((row) => lens.sees(row, 20)));
      const close = inSight.length <= MOST_ELEMENTS && lens.usualRadius >= 5;
      if (resting) this.near = new Set(graph.count <= MOST_ELEMENTS ? graph.order : close ? inSight : []);
      crowd.stamp(lens, this.near);
      crowd.unpainted = true;
    });
    redraw(ties, () => ties.draw(lens, graph.count <= MOST_ELEMENTS ? graph.order : this.inSight));
    this.zoomedIn = lens.zoom > 1.15 * this.framing(this.whole).zoom;
    this.buttons.classList.toggle("os-roamed", this.roamed);
    if (resting) this.cy.container().style.touchAction = this.zoomedIn ? "none" : "pan-y";
  }
}
