// Where names go. solver/picture/names.py has the same rules for exports, and a test compares them.

import { LEADS_0, MOST_ELEMENTS, leads } from "./style.js";

export const LINE = 12; // The height of a name at zoom 1.
const MOST_NAMES = 50; // In a crowd. A small network has all that fit.
const MOST_LEADERS = 24; // Of one party, from afar.
const [GAP, CLEAR_OF_LEADERS] = [2, 5];
const POINTER_GAPS = [12, 24, 40, 60, 85];
const SIDES = [[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]];

// A name's width at zoom 1. It is worked out, not measured, so that every browser agrees on it.
export function widthOf(label) {
  const ems = (letter) => {
    if (letter >= "\u1100" || "mwMW".includes(letter)) return 1;
    return "fijlrt I.,'-".includes(letter) ? 0.36 : letter !== letter.toLowerCase() ? 0.74 : 0.64;
  };
  return LINE * [...label].reduce((sum, letter) => sum + ems(letter), 0);
}

// The box of each name that is written, by its row. The recruits go first, with any `newcomers`
// whom a proposal would make leaders, and then the rows that are `marked`.
export function nameBoxes(lens, inSight, marked, newcomers) {
  const { graph, type } = lens;
  const [near, crowd] = [lens.usualRadius >= 5, graph.count > MOST_ELEMENTS];
  const bySize = (a, b) => graph.sizes[b] - graph.sizes[a] || b - a;
  const leaders = [...newcomers, ...[...graph.leaders].sort(bySize)].filter((row) => lens.sees(row));
  const recruits = leaders.filter((row) => graph.roles[row] !== LEADS_0);
  const zeros = leaders.filter((row) => graph.roles[row] === LEADS_0);
  const largest = [...inSight.subarray(near ? -250 : -12)]
    .reverse()
    .filter((row) => near || graph.sizes[row] > graph.usualSize);
  const bodyOf = (row) => {
    const leading = leads(graph.roles[row]) || newcomers.includes(row);
    const radius = lens.radius(row);
    return { row, leading, x: lens.x(row), y: lens.y(row), radius, reach: radius * (leading ? 1.35 : 1) };
  };
  // From afar every name lies on dots, and only keeps clear of the leaders.
  const bodies = [...new Set([...leaders.slice(0, 400), ...(near ? largest : [])])].map(bodyOf);
  const boxes = new Map();
  const name = (rows, most = MOST_NAMES) => {
    for (const row of rows) {
      if (crowd && boxes.size >= most) return;
      if (boxes.has(row) || !lens.sees(row)) continue;
      const box = place(lens, bodyOf(row), [type * widthOf(lens.label(row)), type * LINE], bodies, [...boxes.values()]);
      if (box) boxes.set(row, box);
    }
  };
  name(recruits.slice(0, near ? undefined : MOST_LEADERS));
  const allNamed = boxes.size === recruits.length;
  name(marked, MOST_NAMES + MOST_LEADERS);
  if (allNamed || !crowd) name([...(near || zeros.length <= MOST_LEADERS ? zeros : []), ...largest]);
  return boxes;
}

// The line [x1, y1, x2, y2] from a leader to their name, or null where the two stand together.
export function pointer(lens, row, [x1, y1, x2, y2]) {
  const [x, y, reach] = [lens.x(row), lens.y(row), 1.35 * lens.radius(row)];
  const [u, v] = [Math.min(Math.max(x, x1), x2), Math.min(Math.max(y, y1), y2)];
  const length = Math.hypot(u - x, v - y);
  const share = (0.7 * reach) / length;
  return length > reach + 2 * GAP ? [x + (u - x) * share, y + (v - y) * share, u, v] : null;
}

// Beside its node if it is nearer to that than to any other. A leader's may stand further off.
function place(lens, own, size, bodies, taken) {
  const clear = (body) => (body.leading ? CLEAR_OF_LEADERS : 0);
  const toCentre = (body, { x, y }) => (body.x - x) * (body.x - x) + (body.y - y) * (body.y - y);
  const toEdge = (body, { x, y }) => {
    const ex = Math.max(Math.abs(body.x - x) - size[0] / 2, 0);
    const ey = Math.max(Math.abs(body.y - y) - size[1] / 2, 0);
    return Math.sqrt(ex * ex + ey * ey) - body.reach;
  };
  for (const at of sides(lens, own, GAP, size, taken)) {
    const [edge, centre] = [toEdge(own, at), toCentre(own, at)];
    const further = (body) => toCentre(body, at) > centre && toEdge(body, at) > edge + (own.leading ? 0 : clear(body));
    if (bodies.every((body) => body.row === own.row || further(body))) return at.box;
  }
  if (!own.leading) return null;
  // At a pinch its line crosses followers, then it covers them, then it crosses leaders.
  const others = bodies.filter((body) => body.row !== own.row);
  const rivals = others.filter((body) => body.leading);
  const free = POINTER_GAPS.flatMap((gap) => [...sides(lens, own, gap, size, taken)]);
  for (const [avoided, uncrossed] of [[others, others], [others, rivals], [rivals, rivals], [rivals, []]]) {
    const fits = (at) => avoided.every((body) => toEdge(body, at) > clear(body)) && !crosses(own, at.box, uncrossed);
    const found = free.find(fits);
    if (found) return found.box;
  }
  return null;
}

// Whether the line from `own` to a box goes through one of these bodies.
function crosses(own, [x1, y1, x2, y2], bodies) {
  const [dx, dy] = [Math.min(Math.max(own.x, x1), x2) - own.x, Math.min(Math.max(own.y, y1), y2) - own.y];
  return bodies.some(({ x, y, radius }) => {
    const along = Math.min(Math.max(((x - own.x) * dx + (y - own.y) * dy) / (dx * dx + dy * dy), 0), 1);
    return Math.hypot(x - own.x - along * dx, y - own.y - along * dy) < radius;
  });
}

// The boxes at this gap from a node that are in the frame, and on no other name.
function* sides(lens, own, gap, [width, height], taken) {
  for (const [across, down] of SIDES) {
    const step = (own.reach + gap) / Math.hypot(across, down);
    const [x, y] = [own.x + across * (step + width / 2), own.y + down * (step + height / 2)];
    const [x1, y1, x2, y2] = [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
    if (x1 < 0 || y1 < 0 || x2 > lens.width || y2 > lens.height) continue;
    if (!taken.some(([u1, v1, u2, v2]) => x1 < u2 && u1 < x2 && y1 < v2 && v1 < y2)) yield { x, y, box: [x1, y1, x2, y2] };
  }
}
