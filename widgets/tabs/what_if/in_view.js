// Scrolls the tab so that a question stays in view as it opens and its answer arrives.

const TAKING_OVER = ["pointerdown", "wheel", "keydown"];

function reveal(question) {
  const pane = question.closest(".widget-tab-contents");
  const [inner, outer] = [question, pane].map((part) => part.getBoundingClientRect());
  // As far as its end, but never past its title.
  pane.scrollTop += Math.min(inner.top - outer.top, Math.max(0, inner.bottom - outer.bottom));
}

function render() {
  const growth = new ResizeObserver(([{ target }]) => target.isConnected && reveal(target));
  const listening = new AbortController();
  const listen = (type, heard) =>
    document.addEventListener(type, heard, { capture: true, passive: true, signal: listening.signal });
  for (const type of TAKING_OVER) listen(type, () => growth.disconnect());
  listen("click", ({ target }) => {
    if (target.matches(".os-question > button")) growth.observe(target.parentElement);
  });
  return () => {
    listening.abort();
    growth.disconnect();
  };
}

export default { render };
