// The guide's strip. The kernel says when a step is done; the browser remembers how far it got.

const KEY = "opinion-shift:guide";
const CLICK = matchMedia("(pointer: coarse)").matches ? "Tap" : "Click";

// What to do, why, and the button that does it.
const STEPS = [
  [`${CLICK} any round node.`, ""],
  ["Drag the target α.", "The solver picks leaders for Orange that bring the average there."],
  ["Drag k.", "It limits how many leaders Orange may recruit, and so how far it gets."],
  ["Beat the solver.", "Pick Orange's leaders yourself, then press Reveal.", "Play", "challenge"],
  ["Try your own network.", "A spreadsheet of who follows whom will do.", "Open a file", "file"],
];

function remembered() {
  try {
    return Number(localStorage.getItem(KEY) ?? 1);
  } catch {
    return 0; // A guide that could never be dismissed for good is not offered.
  }
}

function render({ model, el }) {
  Object.assign(el, { role: "region", ariaLabel: "Guide" });
  el.innerHTML = `
    <span class="os-count"></span>
    <p role="status"><b></b> <span></span></p>
    <button class="jupyter-button os-do"></button>
    <button class="jupyter-button" title="Go on without doing this step"></button>
    <button class="jupyter-button os-dismiss" aria-label="Dismiss the guide"
      title="Dismiss the guide. The Guide button brings it back.">×</button>`;
  const [count, words, act, next, dismiss] = el.children;
  const step = () => model.get("step");
  const go = (to) => {
    model.set("step", to > STEPS.length ? 0 : to);
    model.save_changes();
  };
  const draw = () => {
    // In a challenge a click does something else, and the sliders would change the question.
    el.dataset.step = model.get("playing") && !STEPS[step() - 1]?.[2] ? 0 : step();
    // It may not be in the page yet.
    requestAnimationFrame(() => el.closest(".opinion-shift")?.toggleAttribute("data-guided", el.dataset.step !== "0"));
    if (!STEPS[step() - 1]) return;
    const [task, why, label, message] = STEPS[step() - 1];
    count.textContent = `${step()}/${STEPS.length}`;
    [words.children[0].textContent, words.children[1].textContent] = [task, why.split("Orange").join(model.get("orange"))];
    Object.assign(act, { textContent: label, title: task, onclick: () => model.send(message) });
    act.classList.toggle("os-hidden", !label || (message === "challenge" && model.get("playing")));
    next.classList.toggle("os-hidden", step() === 1);
    next.textContent = step() < STEPS.length ? "Skip" : "Done";
  };
  next.onclick = () => go(step() + 1);
  dismiss.onclick = () => go(0);

  // Among other cells of a notebook, the guide waits to be asked for.
  if (!document.querySelector(".jp-NotebookPanel, .jp-MarkdownCell")) go(remembered() || 0);
  model.on("change:playing", draw);
  model.on("change:orange", draw);
  model.on("change:step", () => {
    draw();
    try {
      localStorage.setItem(KEY, step());
    } catch {}
  });
  draw();
}

export default { render };
