// Markup from the kernel, which escapes users' text. A click on a keyed button is sent back.
function render({ model, el }) {
  el.classList.add("os-board");
  const draw = () => {
    const focused = el.contains(document.activeElement) && document.activeElement.dataset.key;
    el.innerHTML = model.get("html");
    const buttons = [...el.querySelectorAll("[data-key]")];
    buttons.find((button) => button.dataset.key === focused)?.focus();
  };
  // The markup may be redrawn between press and release, and then no click would follow.
  const send = (event) => {
    const key = event.target.closest("[data-key]:not(:disabled)")?.dataset.key;
    if (key !== undefined) model.send(key);
  };
  el.addEventListener("pointerdown", (event) => event.button === 0 && send(event));
  el.addEventListener("click", (event) => event.detail === 0 && send(event));
  model.on("change:html", draw);
  draw();
}

export default { render };
