// A list of boxes to tick. The boxes are kept while their words stay, and so is the focus.

function render({ model, el }) {
  const list = document.createElement("div");
  list.className = "os-boxes";
  list.setAttribute("role", "group");
  list.setAttribute("aria-label", model.get("label"));
  el.append(list);

  function box(text, place) {
    const [label, input] = ["label", "input"].map((tag) => document.createElement(tag));
    input.type = "checkbox";
    input.onchange = () => model.send({ place, ticked: input.checked });
    label.append(input, text);
    return label;
  }

  function show() {
    const items = model.get("items");
    const same = items.every(([text], i) => list.children[i]?.textContent === text);
    if (!same || items.length !== list.children.length) {
      list.replaceChildren(...items.map(([text], place) => box(text, place)));
    }
    items.forEach(([, ticked], i) => (list.children[i].firstChild.checked = ticked));
  }

  const events = ["change:items", "msg:custom"];
  for (const event of events) model.on(event, show);
  show();
  return () => events.forEach((event) => model.off(event, show));
}

export default { render };
