// What concerns the whole dashboard: the line of help, names for screen readers, and Undo's keys.

const CONTROLS = "input, select, textarea, button, [role=slider], [contenteditable=true]";

const helpOf = (control) =>
  control.closest("[title]:not([title=''])")?.title ??
  control.closest(".os-field")?.querySelector("[title]:not([title=''])")?.title ??
  "";

// ipywidgets ties no label to a slider, and no help to any control.
function describeControls(root) {
  for (const field of root.querySelectorAll(".os-field")) {
    const label = field.querySelector("label")?.textContent.trim();
    for (const control of field.querySelectorAll(CONTROLS)) {
      const help = helpOf(control);
      if (control.ariaDescription !== help) control.ariaDescription = help;
      if (control.matches("[role=slider]")) control.ariaLabel = label;
      if (control.isContentEditable) Object.assign(control, { role: "textbox", ariaLabel: "Value" });
    }
  }
  for (const line of root.querySelectorAll(".os-sentence, .os-message")) line.role = "status";
}

function attach(model, el, root, signal) {
  const on = (target, type, act) => target.addEventListener(type, act, { capture: true, signal });
  root.dataset.lmSuppressShortcuts = "true"; // JupyterLab's one-letter commands.
  on(root, "contextmenu", (event) => event.stopPropagation());
  for (const type of ["pointerover", "focusin"]) {
    on(root, type, ({ target }) => (el.textContent = helpOf(target)));
  }
  for (const type of ["pointerdown", "focusin"]) {
    on(root, type, ({ target }) => target.closest(".widget-slider") && model.send("grip"));
  }

  let inUse = document.querySelectorAll(".opinion-shift").length === 1;
  for (const type of ["pointerdown", "focusin"]) {
    on(document, type, ({ target }) => (inUse = root.contains(target) || target.contains(root)));
  }
  on(document, "keydown", (event) => {
    const key = event.key?.toLowerCase();
    const typing = event.target.matches("textarea, [contenteditable], input:not([type=checkbox])");
    if (!inUse || typing || !(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
    event.preventDefault();
    event.stopPropagation();
    model.send(key === "y" || event.shiftKey ? "redo" : "undo");
  });

  let pending = null;
  const observer = new MutationObserver((records) => {
    const grown = records.some(({ target }) => !target.closest?.("svg, .os-companion, .os-help"));
    if (!grown) return;
    pending ??= setTimeout(() => {
      pending = null;
      describeControls(root);
    }, 50);
  });
  observer.observe(root, { childList: true, subtree: true });
  signal.addEventListener("abort", () => observer.disconnect());
  describeControls(root);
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
      const root = el.isConnected && el.closest(".opinion-shift");
      if (root) attach(model, el, root, closed.signal);
      else if (!closed.signal.aborted) setTimeout(start, 30);
    };
    start();
    return () => closed.abort();
  },
};
