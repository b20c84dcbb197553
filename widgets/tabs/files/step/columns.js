// A table's first rows, with a menu of roles above each column. Every cell is set as text.

import { made } from "./made.js";

const ROLES = {
  "": "Other",
  person: "Person",
  follows: "Whom they follow",
  marks: "Tick for this name",
  weight: "Weight",
  kind: "Kind or wave",
  within: "Ids count within",
};
const FOR_A_RUN = ["", "follows", "marks"];
const MOST_SHOWN = 400; // More menus than these make a browser slow.

function render({ model, el }) {
  const frame = made("div", { className: "os-first-rows", tabIndex: 0 });
  frame.setAttribute("role", "group");
  frame.setAttribute("aria-label", "The first rows");
  el.append(frame);
  let order = []; // The file's column at each place.
  let menus = [];
  let runs = [];
  let changed = null; // The place whose role the later ones may be given too.
  let touched = false; // Columns never move under a hand that has used their menus.

  function choose(first, last) {
    // A run to the last in sight goes on to the end.
    const end = first < last && last === menus.length - 1 ? order.length : last + 1;
    const role = menus[first].value;
    model.send({ columns: order.slice(first, end), role });
    changed = first === last ? first : null;
    touched = true;
    runs.forEach((run, at) => {
      run.hidden = !(changed !== null && FOR_A_RUN.includes(role) && at > changed);
    });
  }

  function showRoles() {
    const roles = order.map((j) => model.get("roles")[j] ?? "");
    menus.forEach((menu, at) => (menu.value = roles[at]));
    for (const row of frame.querySelectorAll("tr")) {
      [...row.cells].forEach((cell, at) => (cell.dataset.role = roles[at]));
    }
  }

  function draw() {
    const { names = [], rows = [] } = model.get("table");
    const shown = order.slice(0, MOST_SHOWN);
    menus = shown.map((j, at) => {
      const options = Object.entries(ROLES).map(([role, words]) => new Option(words, role));
      const menu = made("select", { onchange: () => choose(at, at) }, ...options);
      menu.setAttribute("aria-label", `Role of ${names[j]}`);
      return menu;
    });
    runs = shown.map((_, at) =>
      made("button", { hidden: true, onclick: () => choose(changed, at) }, "Same up to here"),
    );
    const cell = (tag, text = "") => made(tag, { title: text }, made("div", {}, text));
    const head = made(
      "thead",
      {},
      made("tr", {}, ...menus.map((menu, at) => made("td", {}, menu, runs[at]))),
      made("tr", {}, ...shown.map((j) => cell("th", names[j]))),
    );
    const body = rows.map((row) => made("tr", {}, ...shown.map((j) => cell("td", row[j]))));
    frame.hidden = !names.length;
    frame.replaceChildren(made("table", {}, head, made("tbody", {}, ...body)));
    showRoles();
  }

  // A form's export has many columns that the tool itself wrote, and they may hide those in use.
  function bringIntoView() {
    if (touched || frame.scrollWidth <= frame.clientWidth) return;
    const roles = model.get("roles");
    const all = roles.map((_, j) => j);
    const wanted = [...all.filter((j) => roles[j]), ...all.filter((j) => !roles[j])];
    if (wanted.length !== order.length || wanted.every((j, at) => j === order[at])) return;
    order = wanted;
    draw();
    frame.scrollLeft = 0;
  }

  function showTable() {
    order = (model.get("table").names ?? []).map((_, j) => j);
    [changed, touched] = [null, false];
    draw();
    bringIntoView();
  }

  function rolesChanged() {
    showRoles();
    bringIntoView();
  }

  const placed = new ResizeObserver(() => requestAnimationFrame(bringIntoView));
  placed.observe(frame);
  model.on("change:table", showTable);
  model.on("change:roles", rolesChanged);
  model.on("msg:custom", showRoles);
  showTable();
  return () => {
    placed.disconnect();
    model.off("change:table", showTable);
    model.off("change:roles", rolesChanged);
    model.off("msg:custom", showRoles);
  };
}

export default { render };
