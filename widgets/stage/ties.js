// The edges, on the lowest canvas. They change with the viewport, never with the opinions.
// A few are drawn as lines, and many as a haze whose depth shows how many cross each pixel.

import { Layer } from "./crowd.js";

const MOST_ARROWS = 600;
const MOST_LINES = 1500;
const MOST_NODES_WITH_TIES = 20000; // With more in sight, the dots would hide them anyway.

// The ends of an edge on the page. A directed one keeps right, clear of the one that comes back.
export function segment(lens, source, target) {
  const [x, y, u, v] = [lens.x(source), lens.y(source), lens.x(target), lens.y(target)];
  const length = Math.hypot(u - x, v - y) || 1;
  const [dx, dy] = [(u - x) / length, (v - y) / length];
  const aside = lens.graph.directed ? Math.min(2.5, lens.usualRadius / 5) : 0;
  return { x: x - aside * dy, y: y + aside * dx, dx, dy, length };
}

export function trace(context, { x, y, dx, dy, length }) {
  context.moveTo(x, y);
  context.lineTo(x + dx * length, y + dy * length);
}

export function traceArrow(context, { x, y, dx, dy, length }, radius) {
  const size = Math.min(8, 3 + radius / 2.5);
  const [tip, foot] = [length - radius - 1, length - radius - 1 - size];
  context.moveTo(x + dx * tip, y + dy * tip);
  for (const side of [-0.45 * size, 0.45 * size]) {
    context.lineTo(x + dx * foot - dy * side, y + dy * foot + dx * side);
  }
}

export class Ties extends Layer {
  draw(lens, inSight) {
    const { sources, targets, weights, usualWeight, directed, count } = lens.graph;
    const [within, leaving] = [[], []];
    if (inSight.length <= MOST_NODES_WITH_TIES) {
      const seen = new Uint8Array(count);
      for (const row of inSight) seen[row] = 1;
      for (let i = 0; i < sources.length; i++) {
        const ends = seen[sources[i]] + seen[targets[i]];
        if (ends) (ends === 2 ? within : leaving).push(i);
      }
    }
    const all = within.concat(leaving);
    const [lines, hazy] =
      all.length <= MOST_LINES ? [all, []] : within.length <= MOST_LINES ? [within, leaving] : [[], all];
    const context = this.begin(lens, lines.length ? lens.ratio : 1);
    context.clearRect(0, 0, lens.width + 1, lens.height + 1);
    if (hazy.length) this.haze(lens, hazy, lines.length ? 0.5 : 1);
    const few = lines.length <= MOST_ARROWS;
    const thickness = Math.min(1.5, Math.max(0.55, lens.usualRadius / 12));
    const segments = lines.map((i) => segment(lens, sources[i], targets[i]));
    context.strokeStyle = few ? "#b9c1cb" : "#c9cfd7";
    lines.forEach((i, j) => {
      const width = 1.3 * Math.sqrt(weights[i] / usualWeight);
      context.lineWidth = thickness * Math.min(5, Math.max(0.6, width));
      context.beginPath();
      trace(context, segments[j]);
      context.stroke();
    });
    this.arrows = directed && few && lines.length > 0 && lens.usualRadius >= 4;
    if (this.arrows) {
      context.fillStyle = "#7d8896";
      context.beginPath();
      lines.forEach((i, j) => traceArrow(context, segments[j], lens.radius(targets[i])));
      context.fill();
    }
    this.lines = lines;
    this.drawn = all;
  }

  haze(lens, edges, strength) {
    const { sources, targets } = lens.graph;
    const [width, height] = [Math.ceil(lens.width), Math.ceil(lens.height)];
    const ink = new Float32Array(width * height);
    let total = 0;
    for (const i of edges) {
      const [near, far] = lens.sees(sources[i]) ? [sources[i], targets[i]] : [targets[i], sources[i]];
      let [x, y] = [lens.x(near), lens.y(near)];
      const [across, down] = [lens.x(far) - x, lens.y(far) - y];
      const steps = Math.max(Math.abs(across), Math.abs(down));
      const [dx, dy] = [across / steps, down / steps];
      // Short edges are what shows a community, so long ones are fainter.
      const weight = Math.hypot(dx, dy) / (1 + steps / 80);
      for (let step = 0; step < steps; step++, x += dx, y += dy) {
        if (x < 0 || y < 0 || x >= width || y >= height) break;
        ink[(y | 0) * width + (x | 0)] += weight;
        total += weight;
      }
    }
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    const half = 1.5 + (3 * total) / ink.length;
    for (let at = 0; at < ink.length; at++) {
      if (ink[at]) pixels[at] = 0xa4978d | (((strength * 105 * ink[at]) / (ink[at] + half)) << 24);
    }
    const sheet = new OffscreenCanvas(width, height);
    sheet.getContext("2d").putImageData(image, 0, 0);
    this.context.drawImage(sheet, 0, 0);
  }

  // The drawn edge that passes nearest to this point of the page, within `slack`; or null.
  at(lens, px, py, slack) {
    const { sources, targets } = lens.graph;
    let best = null;
    for (const i of this.drawn ?? []) {
      const { x, y, dx, dy, length } = segment(lens, sources[i], targets[i]);
      const along = (px - x) * dx + (py - y) * dy;
      const gap = Math.abs((px - x) * dy - (py - y) * dx);
      if (along > 0 && along < length && gap < slack) [best, slack] = [i, gap];
    }
    return best;
  }
}
