// Where names go. solver/picture/names.py has the same rules for exports, and a test compares them.

import { MOST_ELEMENTS, leads } from "./style.js";

export const LINE = 12; // The height of a name at zoom 1.
const MOST_NAMES = 50; // In a crowd. A small network has all that fit.
const SIDES = [[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]];

// A name's width at zoom 1. It is worked out, not measured, so that every browser agrees on it.
export function widthOf(label) {
  const ems = (letter) => {
    if (letter >= "\u1100" || "mwMW".includes(letter)) return 1;
    return "fijlrt I.,'-".includes(letter) ? 0.36 : letter !== letter.toLowerCase() ? 0.74 : 0.64;
  };
  return LINE * [...label].reduce((sum, letter) => sum + ems(letter), 0);
}

// The box of each name that is written, by its row. The rows in `first` go before all others.
export function nameBoxes(lens, inSight, first) {
  const { graph, type } = lens;
  const near = lens.usualRadius >= 5;
  const leaders = graph.leaders.filter((row) => lens.sees(row));
  const largest = [...inSight.subarray(near ? -250 : -12)]
    .reverse()
    .filter((row) => near || graph.sizes[row] > graph.usualSize);
  // From afar every name lies on dots, and only keeps clear of the leaders.
  const bodies = [...new Set([...leaders.slice(0, 400), ...(near ? largest : [])])].map((row) => bodyOf(lens, row));
  const boxes = new Map();
  for (const row of new Set([...first, ...(near || leaders.length <= 24 ? leaders : []), ...largest])) {
    if (boxes.size >= MOST_NAMES && graph.count > MOST_ELEMENTS) break;
    const size = [type * widthOf(lens.label(row)), type * LINE];
    const box = lens.sees(row) && freeSide(lens, bodyOf(lens, row), size, bodies, [...boxes.values()]);
    if (box) boxes.set(row, box);
  }
  return boxes;
}

function bodyOf(lens, row) {
  const reach = lens.radius(row) * (leads(lens.graph.roles[row]) ? 1.35 : 1);
  return { row, x: lens.x(row), y: lens.y(row), reach };
}

// The first box that is in the frame, on no other name, and nearest to its own node.
function freeSide(lens, own, [width, height], bodies, taken) {
  for (const [across, down] of SIDES) {
    const step = (own.reach + 2) / Math.hypot(across, down);
    const [x, y] = [own.x + across * (step + width / 2), own.y + down * (step + height / 2)];
    const [x1, y1, x2, y2] = [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
    if (x1 < 0 || y1 < 0 || x2 > lens.width || y2 > lens.height) continue;
    if (taken.some(([u1, v1, u2, v2]) => x1 < u2 && u1 < x2 && y1 < v2 && v1 < y2)) continue;
    const toCentre = (body) => (body.x - x) * (body.x - x) + (body.y - y) * (body.y - y);
    const toEdge = (body) => {
      const ex = Math.max(Math.abs(body.x - x) - width / 2, 0);
      const ey = Math.max(Math.abs(body.y - y) - height / 2, 0);
      return Math.sqrt(ex * ex + ey * ey) - body.reach;
    };
    const [edge, centre] = [toEdge(own), toCentre(own)];
    const further = (body) => body.row === own.row || (toCentre(body) > centre && toEdge(body) > edge);
    if (bodies.every(further)) return [x1, y1, x2, y2];
  }
  return null;
}
