// The nodes that are Cytoscape's own: all of a small network, and else those in sight when they
// are few and large. They can be dragged, and carry their names if these are short.

import { AUDIENCE, FONT, HOLE, INK, RIM_INK, isDiamond, rimOf } from "./style.js";
import { BARRED, FOLLOWER, LEADS_0, LEADS_1, PINNED, UNREACHED } from "./style.js";

const STYLE = Object.entries({
  core: { "active-bg-opacity": 0, "selection-box-color": "#4f93cf", "selection-box-opacity": 0.2 },
  node: {
    width: "data(size)",
    height: "data(size)",
    "background-color": "data(colour)",
    "border-width": "data(rim)",
    "border-color": RIM_INK,
    "overlay-opacity": 0,
    "font-family": FONT.replaceAll("'", ""),
    "font-size": "data(font)",
    "text-valign": "center",
    color: "data(ink)",
    label: "data(label)",
  },
  "node[counts = 1]": { "border-color": AUDIENCE },
  "node[counts = 0]": { "background-opacity": 0.4, "border-opacity": 0.4 },
  [`node[role > ${FOLLOWER}][role < ${UNREACHED}]`]: { "border-color": INK, "z-index": 1 },
  [`node[role = ${LEADS_0}]`]: { shape: "rectangle", "font-weight": "bold" },
  [`node[role = ${LEADS_1}], node[role = ${PINNED}]`]: { shape: "diamond", "font-weight": "bold" },
  [`node[role = ${BARRED}]`]: { "border-style": "dashed" },
  [`node[role = ${UNREACHED}]`]: {
    // A number is wider than the hole, and would be lost on the ring.
    "text-outline-color": "#fff",
    "text-outline-width": (node) => node.data("font") / 5,
    "background-fill": "radial-gradient",
    "background-gradient-stop-colors": (node) => ["#fff", "#fff", node.data("colour"), node.data("colour")],
    // Cytoscape's gradient runs over the node's diameter.
    "background-gradient-stop-positions": [0, 50 * HOLE, 50 * HOLE + 2, 100],
  },
}).map(([selector, style]) => ({ selector, style }));

export const namesGoInside = (lens) => lens.graph.namesFitInside && lens.usualRadius >= 7.5;

// How a node looks. Lengths are the network's, which the zoom turns into pixels.
export function lookOf(lens, row) {
  const { graph, zoom } = lens;
  const [role, radius, name] = [graph.roles[row], lens.radius(row), graph.names[row]];
  const [r, g, b] = graph.channels(row);
  const counts = graph.audience.length && [FOLLOWER, UNREACHED].includes(role) ? graph.audience[row] : -1;
  const font = Math.min(1.15 * lens.usualRadius, 11 * Math.max(1, zoom));
  return {
    row,
    name,
    role,
    counts,
    colour: graph.colour(row),
    ink: counts && role !== UNREACHED && 0.3 * r + 0.59 * g + 0.11 * b < 140 ? "#fff" : INK,
    label: namesGoInside(lens) ? name : "",
    size: ((isDiamond(role) ? 2.7 : 2) * radius) / zoom,
    rim: (counts > 0 ? 2.5 : rimOf(role, radius)) / zoom,
    font: (name.length > 2 ? 0.85 * font : font) / zoom,
  };
}

export class Elements {
  constructor(cy) {
    Object.assign(this, { cy, nodes: new Map(), inside: false });
    cy.style(STYLE);
    // Cytoscape keeps a bitmap of each element. Every new colour spoils those, and without a
    // graphics card remaking them takes ten times as long as drawing the elements afresh.
    const { eleTxrCache, lblTxrCache, lyrTxrCache } = cy.renderer().data;
    eleTxrCache.getElement = lblTxrCache.getElement = lyrTxrCache.getLayers = () => null;
  }

  clear() {
    this.cy.elements().remove();
    this.nodes.clear();
  }

  // Make the elements equal to `rows`, touching only what changed.
  show(lens, rows) {
    const { cy, nodes } = this;
    this.inside = namesGoInside(lens);
    cy.batch(() => {
      for (const [row, node] of nodes) {
        if (rows.has(row) || node.grabbed()) continue;
        node.remove();
        nodes.delete(row);
      }
      for (const row of rows) {
        const data = lookOf(lens, row);
        const position = { x: lens.graph.places[2 * row], y: lens.graph.places[2 * row + 1] };
        const node = nodes.get(row);
        if (!node) {
          nodes.set(row, cy.add({ data: { id: `n${row}`, ...data }, position, selectable: false }));
          continue;
        }
        if (Object.entries(data).some(([key, value]) => node.data(key) !== value)) node.data(data);
        const { x, y } = node.position();
        if (!node.grabbed() && (x !== position.x || y !== position.y)) node.position(position);
      }
    });
  }
}
