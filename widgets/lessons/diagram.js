// Draws `shape` once and recolours it from `paint`. Names only ever become text nodes.
const WIDTH = 560;
const HEIGHT = 340;
const MARGIN = 44;

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const SIDES = ["Blue", "Orange"];

// A circle for a follower, a square for party 0 and a diamond for party 1, as path data.
function outline(party, r) {
  const d = 1.35 * r;
  if (party === 0) return `M${-r},${-r}H${r}V${r}H${-r}Z`;
  if (party === 1) return `M0,${-d}L${d},0L0,${d}L${-d},0Z`;
  return `M${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`;
}

function fitted(places) {
  const [xs, ys] = [WIDTH, HEIGHT].map((size, axis) => {
    const values = places.map((place) => place[axis]);
    const low = Math.min(...values);
    const span = Math.max(...values) - low;
    return values.map((v) => MARGIN + (span ? (v - low) / span : 0.5) * (size - 2 * MARGIN));
  });
  return xs.map((x, i) => [x, ys[i]]);
}

function drawLegend(svg, stops) {
  const legend = add(svg, "g", { transform: `translate(20,${HEIGHT + 20})`, class: "legend" });
  const step = 120 / stops.length;
  add(legend, "text", { x: 0 }, "Opinion 0");
  stops.forEach((fill, i) => add(legend, "rect", { x: 72 + step * i, y: -7, width: step, height: 12, fill }));
  add(legend, "text", { x: 198 }, "1");
  [stops[0], stops.at(-1)].forEach((fill, party) => {
    const x = 250 + 140 * party;
    add(legend, "path", { d: outline(party, 6), transform: `translate(${x},-1)`, fill });
    add(legend, "text", { x: x + 14 }, `leads ${SIDES[party]}`);
  });
}

function drawEdges(svg, shape, at, radius) {
  const heaviest = Math.max(...shape.weights);
  return shape.edges.map(([u, v], i) => {
    const [[x1, y1], [x2, y2]] = [at[u], at[v]];
    const width = 1 + (2.5 * shape.weights[i]) / heaviest;
    const line = add(svg, "line", { x1, y1, x2, y2, "stroke-width": (width * radius) / 19 });
    svg.prepend(line); // Under every arrow and weight.
    const turn = Math.atan2(y2 - y1, x2 - x1);
    const along = shape.directed ? 0.6 : 0.5;
    const [x, y] = [x1 + along * (x2 - x1), y1 + along * (y2 - y1)];
    if (shape.directed) {
      const transform = `translate(${x},${y}) rotate(${(turn * 180) / Math.PI}) scale(${radius / 19})`;
      add(svg, "path", { d: "M7,0L-7,-6V6Z", transform, class: "arrow" });
    }
    if (shape.numbered) {
      const aside = shape.directed ? 14 + 12 * Math.abs(Math.sin(turn)) : 0;
      const place = { x: x - aside * Math.sin(turn), y: y + aside * Math.cos(turn), class: "weight" };
      add(svg, "text", place, String(Number(shape.weights[i].toPrecision(3))));
    }
    return line;
  });
}

function drawNodes(svg, shape, at, radius, choose) {
  return shape.names.map((name, i) => {
    const transform = `translate(${at[i]}) scale(${radius / 19})`;
    const node = add(svg, "g", { transform, class: "node", role: "button", tabindex: 0, "aria-label": name });
    const title = add(node, "title");
    add(node, "circle", { r: 26, class: "ring" });
    const body = add(node, "path");
    const value = add(node, "text", { class: "value" });
    add(node, "text", { y: 36, class: "name" }, name.length > 14 ? `${name.slice(0, 13)}…` : name);
    node.addEventListener("click", () => choose(i));
    node.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      event.stopPropagation();
      choose(i);
    });
    return { node, title, body, value };
  });
}

function render({ model, el }) {
  const svg = add(el, "svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT + 34}`, class: "os-picture" });
  let lines, nodes;

  function paint() {
    const { names, edges } = model.get("shape");
    const { values, colours, parties, ring, trail } = model.get("paint");
    if (values.length !== nodes.length) return;
    nodes.forEach(({ node, title, body, value }, i) => {
      const party = parties.findIndex((leaders) => leaders.includes(i));
      body.setAttribute("d", outline(party, 19));
      body.style.fill = colours[i];
      value.textContent = values[i];
      value.style.fill = Math.abs(values[i] - 0.5) > 0.4 ? "white" : "#111";
      title.textContent = `${names[i]} ${values[i]}${party < 0 ? "" : `, leads ${SIDES[party]}`}`;
      node.classList.toggle("ringed", i === ring);
    });
    const walked = new Set(trail.map(String));
    lines.forEach((line, i) => line.classList.toggle("walked", walked.has(String(edges[i]))));
  }

  function draw() {
    const shape = model.get("shape");
    const at = fitted(shape.places);
    const radius = Math.min(19, 72 / Math.sqrt(at.length));
    svg.replaceChildren();
    lines = drawEdges(svg, shape, at, radius);
    nodes = drawNodes(svg, shape, at, radius, (node) => model.send({ node }));
    drawLegend(svg, shape.legend);
    paint();
  }

  model.on("change:shape", draw);
  model.on("change:paint", paint);
  draw();
}

export default { render };
