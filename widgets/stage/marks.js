// The top canvas: the ties of the node in hand, leaders that Cytoscape does not hold, names,
// rings, what is proposed, and walkers. Drawing it costs neither Cytoscape nor the crowd a repaint.

import { Layer } from "./crowd.js";
import { LINE, nameBoxes, pointer } from "./names.js";
import { AUDIENCE, BARRED, FOLLOWER, FONT, INK, LEADS_0, MOST_ELEMENTS, NAME_INKS, isDiamond, leads, rimOf } from "./style.js";
import { segment, trace, traceArrow } from "./ties.js";

const GLIDE = 300; // ms
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const MOST_LIT = 3000;

// With so many ties, their lines run together and hide what is under them.
export const isHub = ({ to, from }) => to.length + from.length > 300;

export function outline(context, role, x, y, radius) {
  context.beginPath();
  if (role === LEADS_0) context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  else if (!isDiamond(role)) context.arc(x, y, radius, 0, 2 * Math.PI);
  else {
    for (const [across, down] of [[0, -1], [1, 0], [0, 1], [-1, 0]]) {
      context.lineTo(x + 1.35 * radius * across, y + 1.35 * radius * down);
    }
    context.closePath();
  }
}

export class Marks extends Layer {
  marks = { chosen: null, ringed: [], ties: [], tokens: [] };
  from = [];
  moved = 0;

  set(marks) {
    if (String(marks.tokens) !== String(this.marks.tokens)) {
      this.from = this.marks.tokens;
      this.moved = performance.now();
    }
    this.marks = marks;
  }

  // Returns whether walkers are still on their way.
  draw(lens, { elements, inSight, lit }) {
    const context = this.begin(lens);
    context.clearRect(0, 0, lens.width + 1, lens.height + 1);
    if (lit) this.light(lens, lit);
    for (const tie of this.marks.ties ?? []) this.propose(lens, tie);
    const { graph } = lens;
    const special = graph.barred.concat(graph.leaders).filter((row) => lens.sees(row, 10));
    for (const row of special) if (!elements.nodes.has(row)) this.body(lens, row);
    for (const [row, role] of this.marks.newcomers ?? []) this.nominate(lens, row, role);
    for (const row of this.marks.ringed) this.ring(lens, row, AUDIENCE, 3, 4);
    if (this.marks.chosen !== null) this.ring(lens, this.marks.chosen, INK, 2, 4);
    this.named = elements.inside && elements.nodes.size > 1 ? new Map() : this.name(lens, inSight, lit);
    return this.walk(lens);
  }

  body(lens, row) {
    const { context } = this;
    const [role, radius] = [lens.graph.roles[row], Math.max(lens.radius(row), 2.5)];
    outline(context, role, lens.x(row), lens.y(row), radius);
    const rim = Math.max(rimOf(role, radius), 0.8);
    if (leads(role)) {
      Object.assign(context, { strokeStyle: "#fff", lineWidth: rim + 2.5 });
      context.stroke();
    }
    Object.assign(context, { fillStyle: lens.graph.colour(row), strokeStyle: INK, lineWidth: rim });
    context.fill();
    context.setLineDash(role === BARRED ? [3, 2] : []);
    context.stroke();
    context.setLineDash([]);
  }

  // Someone who would lead keeps their round body, inside a dashed outline of the party's shape.
  nominate(lens, row, role) {
    const { context } = this;
    outline(context, role, lens.x(row), lens.y(row), Math.max(lens.radius(row) + 5, 9) * (isDiamond(role) ? 1.05 : 1));
    for (const [strokeStyle, lineWidth, dashes] of [["#fff", 5, []], [AUDIENCE, 3, [6, 3]]]) {
      Object.assign(context, { strokeStyle, lineWidth });
      context.setLineDash(dashes);
      context.stroke();
    }
    context.setLineDash([]);
  }

  propose(lens, [source, target]) {
    const { context } = this;
    const whole = segment(lens, source, target);
    const [start, end] = [lens.radius(source), lens.radius(target)];
    const { x, y, dx, dy, length } = whole;
    Object.assign(context, { strokeStyle: AUDIENCE, fillStyle: AUDIENCE, lineWidth: 3.5 });
    context.setLineDash(this.marks.cut ? [6, 5] : []);
    context.beginPath();
    trace(context, { dx, dy, x: x + dx * start, y: y + dy * start, length: length - start - end });
    context.stroke();
    context.setLineDash([]);
    if (!lens.graph.directed) return;
    context.beginPath();
    traceArrow(context, whole, end);
    context.fill();
    context.stroke();
  }

  light(lens, lit) {
    const { context } = this;
    const [followed, followers] = [lit.to, lit.from].map((rows) => [...rows.subarray(0, MOST_LIT)]);
    const edges = [
      ...followed.map((row) => [lit.row, row]),
      ...followers.map((row) => [row, lit.row]),
    ];
    const few = edges.length <= 60;
    context.globalAlpha = few ? 0.8 : Math.max(0.15, 4.5 / Math.sqrt(edges.length));
    Object.assign(context, { strokeStyle: INK, fillStyle: INK, lineWidth: few ? 1.3 : 0.7 });
    for (const [source, target] of edges) {
      const whole = segment(lens, source, target);
      const [start, end] = [lens.radius(source), lens.radius(target)];
      const { x, y, dx, dy, length } = whole;
      context.beginPath();
      trace(context, { dx, dy, x: x + dx * start, y: y + dy * start, length: length - start - end });
      context.stroke();
      if (few && lens.graph.directed) {
        context.beginPath();
        traceArrow(context, whole, end);
        context.fill();
      }
    }
    context.globalAlpha = 1;
    if (lens.usualRadius >= 4 || isHub(lit)) return;
    for (const row of [...followed, ...followers, lit.row]) this.body(lens, row);
  }

  // In a crowd the marked nodes are named next after the recruits. A small network's names never move for them.
  name(lens, inSight, lit) {
    const { context, marks } = this;
    const beside = lit && lit.to.length + lit.from.length <= 40 ? [...lit.to, ...lit.from] : [];
    const marked = [marks.chosen ?? [], marks.ringed.slice(0, 30), ...(marks.ties ?? []), beside].flat();
    const steady = lens.graph.count <= MOST_ELEMENTS && lens.zoom >= 0.85;
    const newcomers = (marks.newcomers ?? []).map(([row]) => row);
    const boxes = nameBoxes(lens, inSight, steady ? [] : marked, newcomers);
    const inkOf = (row) => (newcomers.includes(row) ? "#0b6b4d" : NAME_INKS[lens.graph.roles[row]]);
    for (const [row, box] of boxes) {
      const line = pointer(lens, row, box);
      if (!line) continue;
      context.beginPath();
      context.moveTo(line[0], line[1]);
      context.lineTo(line[2], line[3]);
      for (const [strokeStyle, lineWidth] of [["#fff", 3.5], [INK, 1.2]]) Object.assign(context, { strokeStyle, lineWidth }).stroke();
    }
    Object.assign(context, { textAlign: "center", textBaseline: "middle", font: `${LINE * lens.type}px ${FONT}` });
    for (const [row, [x1, y1, x2, y2]] of boxes) {
      const label = lens.label(row);
      const width = Math.min(context.measureText(label).width, x2 - x1);
      context.fillStyle = inkOf(row) === INK ? "#ffffffc0" : "#fff"; // A halo would be prettier, and many times as slow.
      context.fillRect((x1 + x2 - width) / 2 - 1, y1, width + 2, y2 - y1);
      context.fillStyle = inkOf(row);
      context.fillText(label, (x1 + x2) / 2, (y1 + y2) / 2 + 1, x2 - x1);
    }
    return boxes;
  }

  circle(x, y, radius, strokeStyle, lineWidth) {
    Object.assign(this.context, { strokeStyle, lineWidth });
    outline(this.context, FOLLOWER, x, y, radius);
    this.context.stroke();
  }

  ring(lens, row, colour, width, gap) {
    const radius = lens.radius(row) * (leads(lens.graph.roles[row]) ? 1.38 : 1) + gap;
    this.circle(lens.x(row), lens.y(row), radius, colour, Math.min(width, radius / 3));
  }

  walk(lens) {
    const { tokens } = this.marks;
    const time = Math.min(1, (performance.now() - this.moved) / GLIDE);
    const share = time * time * (3 - 2 * time);
    this.context.fillStyle = INK;
    tokens.forEach((end, i) => {
      if (end === null) return;
      const start = this.from[i] ?? end;
      const spread = Math.sqrt((i + 1) / tokens.length) * Math.max(6, 13 * lens.zoom);
      const x = (1 - share) * lens.x(start) + share * lens.x(end) + spread * Math.cos(i * GOLDEN_ANGLE);
      const y = (1 - share) * lens.y(start) + share * lens.y(end) + spread * Math.sin(i * GOLDEN_ANGLE);
      this.circle(x, y, 3.5, "#fff", 2);
      this.context.fill();
    });
    return time < 1 && tokens.length > 0;
  }
}
