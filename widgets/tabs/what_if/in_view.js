// Scrolls the tab so that a question stays in view as it opens and its answer arrives.
// It also keeps a double click from acting twice on a board of the class os-once.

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
  // A board acts on each press, which cannot tell a second click from a first. So wait for the click.
  const ONCE = ".os-board.os-once [data-key]";
  listen("pointerdown", (event) => event.target.matches(ONCE) && event.stopPropagation());
  listen("click", ({ target, detail }) => {
    if (detail === 1 && target.matches(ONCE)) queueMicrotask(() => target.click());
  });
  return () => {
    listening.abort();
    growth.disconnect();
  };
}

export default { render };
