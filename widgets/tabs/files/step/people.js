// People to check: each name, why it is listed, and a menu that says who it is.
// A line keeps its place and its menu from one reading to the next, and so the focus stays.

import { made } from "./made.js";

function render({ model, el }) {
  const list = made("div", { className: "os-people" });
  list.setAttribute("role", "group");
  list.setAttribute("aria-label", "People to check");
  el.append(list);
  const lines = new Map();

  function newLine(name) {
    const menu = made("select");
    menu.onchange = () => model.send({ name, who: JSON.parse(menu.value) });
    return list.appendChild(made("div", {}, made("strong"), made("span"), menu));
  }

  function options({ name, twins, stranger, unread }) {
    const option = (text, who) => new Option(text, JSON.stringify(who));
    const listed = new Set([name, ...twins.map(([id]) => id)]);
    const others = model.get("everyone").filter(([id]) => !listed.has(id));
    const found = [
      option(unread ? "Left out" : "Keep", name),
      ...twins.map(([id, called]) => option(`Is ${called}`, id)),
    ];
    if (!stranger) found.push(option("Nobody", null));
    const everyone = others.map(([id, called]) => option(`Is ${called}`, id));
    if (others.length) found.push(made("optgroup", { label: "Someone else" }, ...everyone));
    return found;
  }

  function show() {
    const people = new Map(model.get("people").map((person) => [person.name, person]));
    for (const [name, line] of lines) {
      if (!people.has(name) && lines.delete(name)) line.remove();
    }
    for (const [name, person] of people) {
      if (!lines.has(name)) lines.set(name, newLine(name));
      const [called, why, menu] = lines.get(name).children;
      called.textContent = person.called;
      why.textContent = person.why;
      menu.setAttribute("aria-label", `Who is ${person.called}`);
      menu.replaceChildren(...options(person));
      menu.value = JSON.stringify(person.who);
      lines.get(name).classList.toggle("os-decided", person.who !== name);
    }
  }

  const events = ["change:people", "msg:custom"];
  for (const event of events) model.on(event, show);
  show();
  return () => events.forEach((event) => model.off(event, show));
}

export default { render };
