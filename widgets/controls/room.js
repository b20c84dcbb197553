// Two switches that give the tabs more room. The browser's tab remembers them over a reload.

const SWITCHES = [
  ["folded", "Fold settings", "Show settings", "Hide or show the settings above the tabs."],
  ["wide", "Wider", "Narrower", "Give this panel more of the window, or less."],
];

function remembered(name, on) {
  try {
    if (on !== undefined) sessionStorage.setItem(`opinion-shift:${name}`, on);
    return sessionStorage.getItem(`opinion-shift:${name}`) === "true";
  } catch {
    return Boolean(on);
  }
}

function render({ el }) {
  const closed = new AbortController();
  const start = () => {
    const root = el.closest(".opinion-shift");
    if (!root) return closed.signal.aborted || setTimeout(start, 30);
    for (const [name, give, take, title] of SWITCHES) {
      const button = Object.assign(document.createElement("button"), { className: `jupyter-button os-${name}`, title });
      const set = (on) => (button.textContent = root.toggleAttribute(`data-${name}`, on) ? take : give);
      button.onclick = () => set(remembered(name, !root.hasAttribute(`data-${name}`)));
      set(remembered(name));
      el.append(button);
    }
  };
  start();
  return () => closed.abort();
}

export default { render };
