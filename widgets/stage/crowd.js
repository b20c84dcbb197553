// Every node as a dot on one canvas. `stamp` works out which node shows on each pixel, once for a
// viewport. `paint` then only looks colours up, so its cost does not grow with the network.

import { LINE, widthOf } from "./names.js";
import { BARRED, HOLE, LEADS_0, MOST_ELEMENTS, UNREACHED, leads } from "./style.js";

const COLOUR_GLIDE = 220; // ms
const PHONE = 500; // The widest picture that counts as a phone's, in pixels.
const RIM = 256; // Added to a pixel's cover where it lies on the rim of a dot.
const CORE = 512; // And where it lies in the middle, which may be a hole. A speck is faint instead.

export const typed = (Type, view) =>
  new Type(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));

// Bytes that are only read need no copy, which the collector would have to clear at each repaint.
export const bytesOf = (view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

// The network as arrays, in which a node is a row.
export class Graph {
  stretch = 1; // Of the places, downwards: a tall frame is filled by it.
  from = null; // The colours that a glide started from.

  restructure({ epoch, picture, directed, stretches, names, sources, targets, weights }) {
    Object.assign(this, { epoch, picture, directed, stretches, weights: typed(Float64Array, weights) });
    [this.sources, this.targets] = [typed(Int32Array, sources), typed(Int32Array, targets)];
    this.usualWeight = this.weights.slice().sort()[this.weights.length >> 1];
    this.names = new TextDecoder("utf-8", { ignoreBOM: true }).decode(names).split("\0");
    this.count = this.names.length;
    this.namesFitInside = this.names.every((name) => name.length <= 3);
  }

  // `order` runs from the smallest node to the largest, which is drawn on top.
  resize(sizes) {
    const starts = new Int32Array(257);
    for (const size of sizes) starts[size + 1]++;
    for (let size = 0; size < 256; size++) starts[size + 1] += starts[size];
    Object.assign(this, { sizes, order: new Int32Array(sizes.length) });
    sizes.forEach((size, row) => (this.order[starts[size]++] = row));
    this.usualSize = sizes[this.order[sizes.length >> 1]];
  }

  cast(roles) {
    Object.assign(this, { roles, leaders: [], barred: [] });
    for (let row = 0; row < roles.length; row++) {
      if (roles[row] && roles[row] !== UNREACHED) (roles[row] === BARRED ? this.barred : this.leaders).push(row);
    }
    this.zeros = this.leaders.filter((row) => roles[row] === LEADS_0).length;
  }

  place(places) {
    this.places = typed(Float32Array, places);
    for (let i = 1; i < this.places.length && this.stretch !== 1; i += 2) this.places[i] *= this.stretch;
  }

  // Take new colours. If they are to `glide`, the first frame is already on its way.
  recolour(codes, table, glide) {
    const from = glide ? Array.from(this.names, (_, row) => this.channels(row)) : null;
    Object.assign(this, { codes, table, from, since: performance.now() - 20 });
  }

  // Move a glide on to this moment. It eases out, so most of the change is seen at once.
  advance() {
    const time = (performance.now() - this.since) / COLOUR_GLIDE;
    this.share = 1 - (1 - time) ** 2;
    if (time >= 1) this.from = null;
  }

  channels(row) {
    const to = this.table.subarray(3 * this.codes[row], 3 * this.codes[row] + 3);
    const from = this.from?.[row];
    return from ? to.map((value, i) => from[i] + (value - from[i]) * this.share) : to;
  }

  colour(row) {
    const [r, g, b] = this.channels(row);
    return `#${((1 << 24) | (r << 16) | (g << 8) | b).toString(16).slice(1)}`;
  }

  label(row) {
    const letters = [...this.names[row]];
    return letters.length > 20 ? `${letters.slice(0, 19).join("")}…` : this.names[row];
  }

  // The box that holds these nodes, with room for their bodies and in a small network their names.
  bounds(rows = this.order) {
    const box = { x1: Infinity, y1: Infinity, x2: -Infinity, y2: -Infinity };
    const named = this.count <= MOST_ELEMENTS && !this.namesFitInside;
    for (const row of rows) {
      const [x, y] = [this.places[2 * row], this.places[2 * row + 1]];
      const half = named ? Math.max(widthOf(this.label(row)) / 2, 24) : 24;
      box.x1 = Math.min(box.x1, x - half);
      box.x2 = Math.max(box.x2, x + half);
      box.y1 = Math.min(box.y1, y - 24);
      box.y2 = Math.max(box.y2, y + 24 + LINE * named);
    }
    return box;
  }
}

// Where Cytoscape's viewport puts each node, in the page's pixels.
export class Lens {
  constructor(graph, cy) {
    const inCrowd = cy.container().closest("[data-presenting]") ? 1.4 : 1;
    // The size of names. In a small network they grow with the picture.
    this.type = graph.count <= MOST_ELEMENTS ? Math.min(Math.max(cy.zoom(), 0.85), 1.5) : inCrowd;
    Object.assign(this, { graph, zoom: cy.zoom(), width: cy.width(), height: cy.height() });
    [this.left, this.top] = [cy.pan().x, cy.pan().y];
    this.ratio = Math.min(window.devicePixelRatio, 3);
    // A radius for each size. Nodes shrink more slowly than the gaps between them, and from afar
    // the largest still stand out. solver/picture/names.py has the same rule.
    const [usual, zoom] = [graph.usualSize / 255, this.zoom];
    this.radii = Float32Array.from({ length: 256 }, (_, size) => {
      const plain = (9 + (8 * size) / 255) * Math.max(zoom, Math.min(0.85, 1.5 * zoom), Math.min(0.25, 2.2 * zoom));
      const above = Math.max(size / 255 - usual, 0) / Math.max(1 - usual, 0.5);
      return Math.max(plain, 0.7 + 6 * above);
    });
    this.usualRadius = this.radii[graph.usualSize];
  }

  x(row) {
    return this.graph.places[2 * row] * this.zoom + this.left;
  }

  y(row) {
    return this.graph.places[2 * row + 1] * this.zoom + this.top;
  }

  sees(row, margin = 0) {
    const [x, y] = [this.x(row), this.y(row)];
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  // A phone has no room for a class's full names until it zooms in. A first name may be enough.
  label(row) {
    const { graph } = this;
    const label = graph.label(row);
    if (this.width > PHONE || this.zoom >= 0.85 || graph.count > MOST_ELEMENTS) return label;
    const [first] = label.split(" ");
    return graph.names.filter((name) => name.split(" ")[0] === first).length === 1 ? first : label;
  }

  // Leaders keep a size at which their shapes show; a smaller one where there are many.
  radius(row) {
    const { roles, sizes, leaders, zeros } = this.graph;
    const own = this.radii[sizes[row]];
    if (!leads(roles[row])) return own;
    const party = roles[row] === LEADS_0 ? zeros : leaders.length - zeros;
    return Math.max(1.05 * own, Math.min(1.4 * this.usualRadius, 8), party <= 8 ? 6.5 : party <= 30 ? 5 : party <= 300 ? 3.5 : 2.5);
  }
}

// A canvas that is drawn for one lens. Under another, it is moved and scaled until it is redrawn.
export class Layer {
  constructor(canvas) {
    Object.assign(this, { canvas, context: canvas.getContext("2d"), lens: null, cost: 0 });
  }

  begin(lens, ratio = lens.ratio) {
    const { canvas, context } = this;
    const [width, height] = [lens.width, lens.height].map((side) => Math.ceil(side * ratio) || 1);
    if (canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, { width, height });
      Object.assign(canvas.style, { width: `${width / ratio}px`, height: `${height / ratio}px` });
    }
    if (canvas.style.transform) canvas.style.transform = "";
    this.lens = lens;
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    return context;
  }

  follow(lens) {
    if (!this.lens) return;
    const scale = lens.zoom / this.lens.zoom;
    const [x, y] = [lens.left - scale * this.lens.left, lens.top - scale * this.lens.top];
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  }
}

export class Crowd extends Layer {
  // `skipped` holds the rows that Cytoscape draws.
  stamp(lens, skipped) {
    this.begin(lens);
    const { width, height } = this.canvas;
    if (this.image?.width !== width || this.image.height !== height) {
      this.image = new ImageData(width, height);
      this.pixels = new Uint32Array(this.image.data.buffer);
      this.owners = new Int32Array(width * height);
      this.covers = new Uint16Array(width * height);
      this.covered = new Int32Array(width * height);
    }
    const { owners, covers, covered } = this;
    const { ratio, radii, graph } = lens;
    const { order, sizes, places, audience } = graph;
    const [zoom, left, top] = [lens.zoom * ratio, lens.left * ratio, lens.top * ratio];
    const rim = lens.usualRadius >= 2.5 ? Math.min(1, lens.usualRadius / 5) * ratio : 0;
    this.pixels.fill(0);
    covers.fill(0);
    for (let i = 0; i < order.length; i++) {
      const row = order[i];
      const radius = radii[sizes[row]] * ratio;
      const [x, y] = [places[2 * row] * zoom + left, places[2 * row + 1] * zoom + top];
      if (x < -radius || y < -radius || x > width + radius || y > height + radius) continue;
      if (skipped.size && skipped.has(row)) continue;
      const faint = audience.length > 0 && !audience[row];
      const inner = radius - (rim || (radius >= 3 * ratio ? 0.7 * ratio : -9));
      const core = radius >= 2.5 * ratio ? HOLE * radius : Infinity;
      const [x1, x2] = [Math.max(0, (x - radius) | 0), Math.min(width - 1, (x + radius) | 0)];
      const [y1, y2] = [Math.max(0, (y - radius) | 0), Math.min(height - 1, (y + radius) | 0)];
      for (let v = y1; v <= y2; v++) {
        for (let u = x1; u <= x2; u++) {
          const distance = Math.sqrt((u + 0.5 - x) ** 2 + (v + 0.5 - y) ** 2);
          const share = Math.min(1, radius + 0.5 - distance);
          if (share <= 0.1) continue;
          const at = v * width + u;
          const [cover, before] = [(share * (faint ? 80 : 255)) | 0, covers[at] & 255];
          if (cover < before && (share < 0.5 || faint)) continue;
          owners[at] = row;
          covers[at] = Math.max(cover, before) | (distance > inner ? RIM : 0) | (distance < core ? CORE : 0);
        }
      }
    }
    // In the pixels' own order, which is the quickest for `paint` to go through.
    let count = 0;
    for (let at = 0; at < covers.length; at++) if (covers[at]) covered[count++] = at;
    this.count = count;
  }

  paint({ table, codes, roles }) {
    const { pixels, owners, covers, covered, count } = this;
    if (!count && this.blank) return;
    this.blank = !count;
    const [colours, specks] = [new Uint32Array(512), this.lens.usualRadius < 2.5];
    for (let code = 0; code < 256; code++) {
      const [r, g, b] = table.subarray(3 * code, 3 * code + 3);
      colours[code] = r | (g << 8) | (b << 16);
      colours[RIM + code] = (0.66 * r) | ((0.66 * g) << 8) | ((0.7 * b) << 16);
    }
    for (let i = 0; i < count; i++) {
      const at = covered[i];
      const [cover, row] = [covers[at], owners[at]];
      const colour = colours[(cover & RIM) + codes[row]];
      if (!(cover & CORE) || roles[row] !== UNREACHED) pixels[at] = colour | (cover << 24);
      else pixels[at] = specks ? colour | (((cover & 255) * 0.4) << 24) : 0xffffffff;
    }
    this.context.putImageData(this.image, 0, 0);
  }

  // The node that shows at this point of the page, or null.
  ownerAt(x, y) {
    const { ratio } = this.lens;
    const at = Math.floor(y * ratio) * this.canvas.width + Math.floor(x * ratio);
    return this.covers[at] ? this.owners[at] : null;
  }
}
