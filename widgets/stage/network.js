// The companion of an empty ipycytoscape widget. Cytoscape owns the viewport, the mouse's gestures
// and the nodes that are near; the view's canvases draw the rest.

import { Elements } from "./elements.js";
import { TRAITS, View } from "./view.js";

// The Cytoscape instance beside `el`. This relies on ipycytoscape 1.3.3's `cytoscape_obj`.
async function findCytoscape(model, el, signal) {
  const partner = await model.widget_manager.get_model(model.get("cytoscape"));
  while (!signal.aborted) {
    for (const view of await Promise.all(Object.values(partner.views ?? {}))) {
      if (view.cytoscape_obj && view.el.parentNode === el.parentNode) return view.cytoscape_obj;
    }
    await new Promise((resume) => setTimeout(resume, 20));
  }
}

function listenToCytoscape(view, signal) {
  const { cy, graph } = view;
  cy.off("click"); // ipycytoscape's handler, which runs a data field as HTML.
  cy.on("tap", ({ renderedPosition: { x, y } }) => view.tap(x, y));
  cy.on("drag", "node", ({ target }) => view.move(target.data("row"), target.position()));
  cy.on("dragfree", "node", ({ target }) => view.send("moved", [target.data("row")], target.position()));
  let corner;
  cy.on("tapstart", ({ position }) => (corner = { ...position }));
  cy.on("boxend", ({ position }) => {
    const between = (value, axis) => (value - corner[axis]) * (value - position[axis]) <= 0;
    const inside = (row) => between(graph.places[2 * row], "x") && between(graph.places[2 * row + 1], "y");
    const rows = [...graph.order.filter(inside).sort()];
    if (rows.length) view.send("box", rows);
  });
  cy.on("dragpan scrollzoom", () => view.roam());
  cy.on("viewport", () => view.gesture());
  // Cytoscape remembers where its container is, and misses a move that is not a resize.
  const forget = () => cy.renderer().invalidateContainerClientCoordsCache();
  cy.container().addEventListener("pointerenter", forget, { signal });
  signal.addEventListener("abort", () => cy.destroy());
}

export default {
  render({ model, el }) {
    const closed = new AbortController();
    findCytoscape(model, el, closed.signal).then((cy) => {
      if (!cy) return;
      const view = (el.view = new View(model, el, cy, new Elements(cy), closed.signal));
      listenToCytoscape(view, closed.signal);
      for (const name of TRAITS) model.on(`change:${name}`, () => view.schedule());
      view.update();
    });
    return () => closed.abort();
  },
};
