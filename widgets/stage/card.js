// The details of the node or edge under the pointer, or else of the chosen node.

// Every word goes in as text, never as markup.
export function element(parent, tag, className = "", text = "") {
  const child = Object.assign(document.createElement(tag), { className, textContent: text });
  parent.append(child);
  return child;
}

export function fillCard(card, { title, subtitle, rows }) {
  card.replaceChildren();
  element(card, "strong", "", title);
  element(card, "em", "", subtitle);
  for (const [label, value] of rows) {
    const line = element(card, "div");
    element(line, "span", "", label);
    element(line, "b", "", value);
  }
}

export function edgeCard({ names, sources, targets, weights, directed }, i) {
  const title = [names[sources[i]], names[targets[i]]].join(directed ? " follows " : " and ");
  const rows = [["Weight", String(Number(weights[i].toPrecision(4)))]];
  return { row: sources[i], title, subtitle: "Edge", rows };
}
