// A table's first rows, with a menu of roles above each column. Every cell is set as text.

const ROLES = {
  "": "Other",
  person: "Person",
  follows: "Whom they follow",
  marks: "Tick for this name",
  weight: "Weight",
  kind: "Kind or wave",
};
const FOR_A_RUN = ["", "follows", "marks"];

function made(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function render({ model, el }) {
  let menus = [];
  let runs = [];
  let changed = null; // The column whose role the later ones may be given too.

  function offerRuns() {
    const role = menus[changed]?.value;
    runs.forEach((run, j) => (run.hidden = !(FOR_A_RUN.includes(role) && j > changed)));
  }

  function choose(first, last) {
    model.send({ first, last, role: menus[first].value });
    changed = first === last ? first : null;
    offerRuns();
  }

  function showRoles() {
    const roles = model.get("roles");
    menus.forEach((menu, j) => (menu.value = roles[j] ?? ""));
    for (const row of el.querySelectorAll("tr")) {
      [...row.cells].forEach((cell, j) => (cell.dataset.role = roles[j] ?? ""));
    }
  }

  function showTable() {
    const { names = [], rows = [] } = model.get("table");
    changed = null;
    menus = names.map((name, j) => {
      const options = Object.entries(ROLES).map(([role, words]) => new Option(words, role));
      const menu = made("select", { onchange: () => choose(j, j) }, ...options);
      menu.setAttribute("aria-label", `Role of ${name}`);
      return menu;
    });
    runs = names.map((_, j) =>
      made("button", { hidden: true, onclick: () => choose(changed, j) }, "Same up to here"),
    );
    const cell = (tag, text = "") => made(tag, { title: text }, made("div", {}, text));
    const head = made(
      "thead",
      {},
      made("tr", {}, ...menus.map((menu, j) => made("td", {}, menu, runs[j]))),
      made("tr", {}, ...names.map((name) => cell("th", name))),
    );
    const body = rows.map((row) => made("tr", {}, ...names.map((_, j) => cell("td", row[j]))));
    const frame = made("div", { className: "os-first-rows", tabIndex: 0 });
    frame.hidden = !names.length;
    frame.setAttribute("role", "group");
    frame.setAttribute("aria-label", "The first rows");
    frame.append(made("table", {}, head, made("tbody", {}, ...body)));
    el.replaceChildren(frame);
    showRoles();
    // A form's export starts with many columns that the tool itself wrote.
    const placed = new ResizeObserver(() => {
      if (frame.scrollWidth <= frame.clientWidth) return;
      placed.disconnect();
      const first = frame.querySelector("td:not([data-role=''])");
      if (first?.offsetLeft > frame.clientWidth / 4) frame.scrollLeft = first.offsetLeft - 24;
    });
    placed.observe(frame);
  }

  model.on("change:table", showTable);
  model.on("change:roles", showRoles);
  model.on("msg:custom", showRoles);
  showTable();
  return () => {
    model.off("change:table", showTable);
    model.off("change:roles", showRoles);
    model.off("msg:custom", showRoles);
  };
}

export default { render };
