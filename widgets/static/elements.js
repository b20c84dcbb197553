// Keeps Cytoscape's elements equal to the arrays from Python, touching only what changed.

const FEW_NODES = 100; // Up to here, every node is always named.
const FEW_EDGES = 600; // Up to here, edges are curves that can carry arrows.
const NODE_SIZE = 24;

const typed = (Type, view) =>
  new Type(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));

// Seen from `far`, leaders are enlarged so that their shapes show; less so if `crowd` is below 1.
function stylesheet({ small, few, directed, inside, far, crowd }) {
  const boost = Math.max(1, far * crowd);
  const leader = (size, shape, layer) => ({
    shape,
    width: size * boost,
    height: size * boost,
    "border-width": 1.8 * boost,
    "border-color": INK,
    "z-index": layer,
    ...(crowd === 1 && { label: "data(label)", "font-size": 12 * boost, "font-weight": "bold" }),
    ...(!inside && { "text-outline-width": 2 * boost }),
  });
  const below = { "text-valign": "bottom", "text-margin-y": 2, color: INK };
  const outline = { "text-outline-color": "#fff", "text-outline-width": 1.5 };
  return Object.entries({
    core: { "active-bg-opacity": 0, "selection-box-color": "#4f93cf", "selection-box-opacity": 0.2 },
    node: {
      width: NODE_SIZE,
      height: NODE_SIZE,
      "background-color": "data(colour)",
      "border-width": Math.min(far, 3),
      "border-color": "#6b7583",
      "overlay-opacity": 0,
      "font-family": FONT.replaceAll("'", ""),
      "font-size": 11,
      ...(inside ? { "text-valign": "center", color: "data(ink)" } : { ...below, ...outline }),
    },
    "node.named": { label: "data(label)" },
    [`node[role = ${LEADS_0}]`]: leader(28, "rectangle", 1),
    [`node[role = ${LEADS_1}], node[role = ${PINNED}]`]: leader(38, "diamond", 2),
    [`node[role = ${PINNED}]`]: { "border-width": 4.5 * boost },
    [`node[role = ${BARRED}]`]: { "border-style": "dashed", "border-width": 3, "border-color": INK },
    edge: {
      width: "data(width)",
      "line-color": few ? "#c0c7d0" : "#d5dae1",
      "curve-style": few && directed ? "bezier" : "haystack",
      "control-point-step-size": 14,
      "target-arrow-shape": few && directed ? "triangle" : "none",
      "target-arrow-color": "#8d97a4",
      "arrow-scale": 0.9,
      "overlay-opacity": 0,
    },
  }).map(([selector, style]) => ({ selector, style }));
}

class Elements {
  constructor(cy) {
    Object.assign(this, { cy, nodes: [], edges: new Map(), look: {}, epoch: null });
  }

  // Returns whether this is a new picture rather than a change to the last one.
  build(structure, places) {
    const { cy } = this;
    const fresh = structure.epoch !== this.epoch;
    if (fresh) {
      cy.elements().remove();
      Object.assign(this, { nodes: [], edges: new Map(), epoch: structure.epoch });
    }
    const [keys, sources, targets] = ["keys", "sources", "targets"].map((name) =>
      typed(Int32Array, structure[name]),
    );
    const weights = typed(Float64Array, structure.weights);
    const usual = weights.slice().sort()[weights.length >> 1];
    const edges = new Map();
    weights.forEach((weight, i) => {
      const [source, target] = [`n${keys[sources[i]]}`, `n${keys[targets[i]]}`];
      const width = Math.min(5, Math.max(0.6, 1.4 * Math.sqrt(weight / usual)));
      edges.set(source + target, { id: source + target, source, target, weight, width });
    });
    const kept = new Set(keys);
    const gone = this.nodes.filter((node) => !kept.has(node.data("key")));
    for (const [id, { weight }] of this.edges) {
      if (edges.get(id)?.weight === weight) continue;
      gone.push(cy.getElementById(id));
      this.edges.delete(id);
    }
    cy.collection(gone).remove();

    const added = [];
    keys.forEach((key, row) => {
      const name = structure.names[row];
      const label = name.length > 20 ? `${name.slice(0, 19)}…` : name;
      const node = cy.getElementById(`n${key}`);
      if (node.length) {
        if (node.data("name") !== name) node.data({ name, label });
      } else {
        const data = { id: `n${key}`, key, name, label, role: FOLLOWER, colour: "#fff", ink: INK };
        const position = { x: places[2 * row], y: places[2 * row + 1] };
        added.push({ group: "nodes", data, position });
      }
    });
    for (const [id, data] of edges) if (!this.edges.has(id)) added.push({ group: "edges", data });
    this.restyle({
      small: keys.length <= FEW_NODES,
      few: edges.size <= FEW_EDGES,
      directed: structure.directed,
      inside: structure.names.every((name) => name.length <= 3),
    });
    cy.add(added);
    this.edges = edges;
    this.nodes = Array.from(keys, (key) => cy.getElementById(`n${key}`));
    this.rows = new Map(Array.from(keys, (key, row) => [key, row]));
    return fresh;
  }

  place(places) {
    this.nodes.forEach((node, row) => {
      const [x, y] = [places[2 * row], places[2 * row + 1]];
      const now = node.position();
      if (!node.grabbed() && (now.x !== x || now.y !== y)) node.position({ x, y });
    });
  }

  paint(frame) {
    const [colours, roles] = [typed(Uint8Array, frame.colours), typed(Uint8Array, frame.roles)];
    const leaders = roles.filter((role) => role !== FOLLOWER && role !== BARRED).length;
    this.restyle({ crowd: leaders <= 16 ? 1 : leaders <= 50 ? 0.65 : 0.45 });
    this.nodes.forEach((node, row) => {
      const [r, g, b] = colours.subarray(3 * row, 3 * row + 3);
      const colour = `#${((1 << 24) | (r << 16) | (g << 8) | b).toString(16).slice(1)}`;
      if (node.data("colour") === colour && node.data("role") === roles[row]) return;
      const ink = 0.3 * r + 0.59 * g + 0.11 * b < 140 ? "#fff" : INK;
      node.data({ colour, ink, role: roles[row] });
    });
  }

  // Suit the leaders' size and the names to the zoom. Names are costly, so only those in view show.
  rescale() {
    const zoom = this.cy.zoom();
    this.restyle({ far: Math.max(1, 2 ** (Math.round(2 * Math.log2(0.7 / zoom)) / 2)) });
    const { x1, x2, y1, y2 } = this.cy.extent();
    for (const node of this.nodes) {
      const { x, y } = node.position();
      const seen = zoom >= 0.8 && x > x1 && x < x2 && y > y1 && y < y2;
      const named = seen || this.look.small;
      if (node.hasClass("named") !== named) node.toggleClass("named", named);
    }
  }

  restyle(changes) {
    const look = { far: 1, crowd: 1, ...this.look, ...changes };
    if (JSON.stringify(look) === JSON.stringify(this.look)) return;
    this.look = look;
    this.cy.style(stylesheet(look));
  }
}
