// The dashboard's view without Cytoscape: a viewport, and a canvas for the nodes that are near.

import { element } from "../stage/card.js";
import { Layer } from "../stage/crowd.js";
import { lookOf, namesGoInside } from "../stage/elements.js";
import { outline } from "../stage/marks.js";
import { BARRED, FOLLOWER, FONT, HOLE, INK, RIM_INK, UNREACHED, leads } from "../stage/style.js";
import { View } from "../stage/view.js";
import { t } from "./words.js";

const MOST_ZOOM = 6;
const STILL = 4; // A mouse that moves fewer pixels than this has clicked.

// As much of Cytoscape's interface as the view uses.
class Viewport {
  at = { zoom: 1, pan: { x: 0, y: 0 } };
  least = 0;

  constructor(box, moved) {
    Object.assign(this, { box, moved });
    this.resize();
  }

  container = () => this.box;
  destroyed = () => false;
  resize = () => (this.size = [this.box.clientWidth, this.box.clientHeight]);
  width = () => this.size[0];
  height = () => this.size[1];
  minZoom = (least) => Object.assign(this, { least });
  panBy = ({ x, y }) => this.pan({ x: this.at.pan.x + x, y: this.at.pan.y + y });
  viewport = (at) => (this.at = at);

  move(changes) {
    this.at = { ...this.at, ...changes };
    this.moved();
  }

  pan(to) {
    if (typeof to === "object") return this.move({ pan: to });
    return to ? this.at.pan[to] : this.at.pan;
  }

  zoom(to) {
    if (!to) return this.at.zoom;
    const zoom = Math.min(Math.max(to.level, this.least), MOST_ZOOM);
    const kept = (axis) => to.renderedPosition[axis] - (to.renderedPosition[axis] - this.at.pan[axis]) * (zoom / this.at.zoom);
    this.move({ zoom, pan: { x: kept("x"), y: kept("y") } });
  }
}

// Takes the place of `Elements`.
class Discs extends Layer {
  nodes = new Set();

  clear() {}

  show(lens, rows) {
    Object.assign(this, { nodes: rows, inside: namesGoInside(lens) });
    const context = this.begin(lens);
    context.clearRect(0, 0, lens.width + 1, lens.height + 1);
    Object.assign(context, { textAlign: "center", textBaseline: "middle" });
    for (const row of rows) {
      const { role, colour, rim, ink, font, label } = lookOf(lens, row);
      const [x, y, radius] = [lens.x(row), lens.y(row), lens.radius(row)];
      const strokeStyle = role === FOLLOWER || role === UNREACHED ? RIM_INK : INK;
      Object.assign(context, { fillStyle: colour, strokeStyle, lineWidth: rim * lens.zoom, lineJoin: "miter" });
      context.setLineDash(role === BARRED ? [3, 2] : []);
      outline(context, role, x, y, radius);
      context.fill();
      context.stroke();
      if (role === UNREACHED) {
        context.fillStyle = "#fff";
        outline(context, role, x, y, HOLE * radius);
        context.fill();
      }
      Object.assign(context, { fillStyle: ink, font: `${leads(role) ? "bold " : ""}${font * lens.zoom}px ${FONT}` });
      if (role === UNREACHED) {
        Object.assign(context, { strokeStyle: "#fff", lineWidth: 0.4 * font * lens.zoom, lineJoin: "round" });
        context.strokeText(label, x, y + 1);
      }
      context.fillText(label, x, y + 1);
    }
  }
}

function listenToMouse(view) {
  const box = view.cy.container();
  let [last, dragged] = [null, false];
  box.onpointerdown = ({ pointerType, pointerId, button, offsetX: x, offsetY: y }) => {
    if (pointerType === "touch" || button) return;
    [last, dragged] = [{ x, y }, false];
    box.setPointerCapture(pointerId);
  };
  box.onpointermove = ({ offsetX: x, offsetY: y }) => {
    if (!last || (!dragged && Math.hypot(x - last.x, y - last.y) < STILL)) return;
    view.cy.panBy({ x: x - last.x, y: y - last.y });
    view.roam();
    [last, dragged] = [{ x, y }, true];
  };
  box.onpointerup = () => {
    if (last && !dragged) view.tap(last.x, last.y);
    last = null;
  };
  box.onpointercancel = () => (last = null);
  box.onwheel = (event) => {
    event.preventDefault();
    view.zoom(1.15 ** -Math.sign(event.deltaY), { x: event.offsetX, y: event.offsetY });
  };
}

// A view of `model` in `network`, the element that stage.css lays out.
export function picture(network, model) {
  const [box, el] = ["custom-widget", "os-companion"].map((name) => element(network, "div", name));
  const canvas = document.createElement("canvas");
  const viewport = new Viewport(box, () => el.view.gesture());
  const view = (el.view = new View(model, el, viewport, new Discs(canvas)));
  el.querySelector(".os-under").append(canvas);
  listenToMouse(view);
  ["zoomIn", "zoomOut", "fit"].forEach((key, i) => {
    view.buttons.children[i].title = t(key);
    view.buttons.children[i].setAttribute("aria-label", t(key));
  });
  view.buttons.lastChild.textContent = t("fit");
  return view;
}

// The traits of a model that stay while its network does. A tie is [follower, followed, weight].
export function shapeOf({ names, places, sizes, directed, stretches }, ties, epoch = 1) {
  const column = (Type, i) => Type.from(ties, (tie) => tie[i]);
  return {
    structure: {
      ...{ epoch, picture: epoch, directed, stretches },
      names: new TextEncoder().encode(names.join("\0")),
      ...{ sources: column(Int32Array, 0), targets: column(Int32Array, 1), weights: column(Float64Array, 2) },
    },
    places: Float32Array.from(places),
    sizes: Uint8Array.from(sizes),
    audience: new Uint8Array(),
    status: { busy: false },
  };
}
