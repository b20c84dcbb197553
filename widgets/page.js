// What concerns the whole dashboard: the line of help, names for screen readers, and the keys.

const CONTROLS = "input, select, textarea, button, [role=slider], [contenteditable=true]";

const helpOf = (target) =>
  (target.closest(".os-field") ?? target.closest("[title]:not([title=''])"))?.title ?? "";

// ipywidgets ties no label to a slider, and shows no tooltip on most controls.
function describe(field, widget) {
  field.title = widget.get("tooltip");
  for (const control of field.querySelectorAll(CONTROLS)) {
    control.ariaDescription = field.title;
    if (control.matches("[role=slider]")) control.ariaLabel = widget.get("description");
    if (control.isContentEditable) control.contentEditable = false; // Exact values are under Advanced.
  }
}

async function widgetOf(field, manager) {
  const id = field.className.match(/os-model-(\w+)/)[1];
  return manager.has_model(id) ? manager.get_model(id) : null;
}

async function describeControls(root, manager) {
  for (const line of root.querySelectorAll(".os-sentence, .os-message")) line.role = "status";
  for (const field of root.querySelectorAll(".os-field")) {
    const widget = await widgetOf(field, manager);
    if (!widget) continue;
    if (!field.title) widget.on("change:tooltip", () => describe(field, widget));
    describe(field, widget);
  }
}

// A new widget gets its classes only after it is in the page, so `.os-field` cannot tell.
const addsControls = ({ target, addedNodes }) =>
  !target.closest("svg") &&
  [...addedNodes].some((node) => node.matches?.(".jupyter-widgets") || node.closest?.(".os-field"));

// Under More settings, and on a small screen, the tabs lie below the fold. An open one is brought up.
function bringUp(tabs) {
  tabs.parentElement.scrollTop = tabs.parentElement.scrollHeight;
  const columns = tabs.closest(".os-columns");
  if (getComputedStyle(columns).overflowY !== "auto") return;
  const covered = parseFloat(getComputedStyle(columns).scrollPaddingTop);
  columns.scrollTop += tabs.getBoundingClientRect().top - columns.getBoundingClientRect().top - covered;
}

// The kernel may solve ahead while the α slider has the pointer or the focus.
function reportAiming(model, root, on) {
  let [aiming, pressedElsewhere] = [false, false];
  const look = () => {
    const focused = !pressedElsewhere && root.querySelector(".os-aim:focus-within");
    const now = Boolean(focused || root.querySelector(".os-aim:hover, .os-aim .noUi-active"));
    if (now === aiming) return;
    aiming = now;
    try {
      model.send(now ? "aim" : "let go");
    } catch (error) {
      if (error.message !== "Cannot send") throw error; // The kernel has gone, and the page says so.
    }
  };
  // A click on the picture leaves the focus where it was.
  for (const type of ["pointerdown", "keydown", "focusin"]) {
    on(document, type, ({ target }) => (pressedElsewhere = !target.closest?.(".os-aim")));
  }
  // The selectors hold only once the event is over.
  for (const type of "pointerover pointerout pointerdown pointerup keydown focusin focusout".split(" ")) {
    on(document, type, () => setTimeout(look));
  }
}

function attach(model, el, root, signal) {
  const on = (target, type, act) => target.addEventListener(type, act, { capture: true, signal });
  // Jupyter's one-key commands. Those for whatever has the focus heed only that element's mark.
  root.dataset.lmSuppressShortcuts = "true";
  on(root, "focusin", ({ target }) => (target.dataset.lmSuppressShortcuts = "true"));
  on(root, "contextmenu", (event) => event.stopPropagation());
  for (const type of ["pointerover", "focusin"]) {
    on(root, type, ({ target }) => {
      if (el.textContent === helpOf(target)) return;
      el.textContent = helpOf(target);
      el.style.marginBottom = `${root.querySelector(".os-footnote").offsetHeight + 2}px`; // On the card's line.
    });
  }
  for (const type of ["pointerdown", "focusin"]) {
    on(root, type, ({ target }) => target.closest(".widget-slider") && model.send("grip"));
  }
  reportAiming(model, root, on);
  on(root, "keydown", async ({ key, target }) => {
    const finder = key === "Enter" && target.closest(".os-finder");
    if (!finder) return;
    target.select();
    (await widgetOf(finder, model.widget_manager)).send({ entered: target.value });
  });

  const tabs = root.querySelector(".os-tabs");
  tabs.querySelector(".widget-tab-contents").tabIndex = 0; // The keyboard can then scroll a chart.
  const follow = () => tabs.matches(".os-in-activity") && bringUp(tabs);
  on(tabs, "click", ({ target }) => target.closest(".lm-TabBar") && bringUp(tabs));
  const classes = new MutationObserver(follow);
  classes.observe(tabs, { attributeFilter: ["class"] });
  screen.orientation?.addEventListener("change", () => setTimeout(follow, 300), { signal });
  follow();

  let inUse = document.querySelectorAll(".opinion-shift").length === 1;
  for (const type of ["pointerdown", "focusin"]) {
    on(document, type, ({ target }) => (inUse = root.contains(target) || target.contains(root)));
  }
  on(document, "keydown", (event) => {
    const key = event.key?.toLowerCase();
    // A challenge's box is emptied by each pick, and what is then undone is the pick.
    const typing =
      event.target.matches("textarea, [contenteditable], input:not([type=checkbox], [type=range])") &&
      !event.target.matches(".os-challenge :placeholder-shown");
    if (!inUse || typing || !(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
    event.preventDefault();
    event.stopPropagation();
    model.send(key === "y" || event.shiftKey ? "redo" : "undo");
  });

  on(document, "keydown", (event) => {
    if (event.key !== "Escape" || !inUse || !root.querySelector(".os-tooled") || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    model.send("escape");
  });
  // The first click of two may have put any other control under the pointer.
  let once = false;
  on(root, "click", (event) => {
    if (event.detail === 1) once = Boolean(event.target.closest(".os-once"));
    if (event.detail < 2 || !(once || event.target.closest(".os-once"))) return;
    event.stopPropagation();
    event.preventDefault();
  });

  let pending = null;
  const observer = new MutationObserver((records) => {
    // Each time bqplot draws bars, it leaves behind the group that held their last zero line.
    for (const { target, removedNodes } of records) {
      if (removedNodes[0]?.matches?.(".zeroLine") && target.matches("g:empty")) target.remove();
    }
    if (!records.some(addsControls)) return;
    pending ??= setTimeout(() => {
      pending = null;
      describeControls(root, model.widget_manager);
    }, 50);
  });
  observer.observe(root, { childList: true, subtree: true });
  signal.addEventListener("abort", () => [observer, classes].forEach((one) => one.disconnect()));
  describeControls(root, model.widget_manager);
}

let loaded; // How many changes the dashboard had seen when this page took its state.

export default {
  initialize({ model }) {
    loaded = model.get("changes");
  },
  render({ model, el }) {
    model.send({ loaded });
    const closed = new AbortController();
    const start = () => {
      const root = el.closest(".opinion-shift");
      if (el.isConnected && root?.querySelector(".os-tabs")) attach(model, el, root, closed.signal);
      else if (!closed.signal.aborted) setTimeout(start, 30);
    };
    start();
    return () => closed.abort();
  },
};
