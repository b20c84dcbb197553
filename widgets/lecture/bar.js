// The top bar.

import { SERVER, Share } from "./share.js";

function render({ model, el }) {
  el.innerHTML = `
    <h1>Opinion Shift</h1>
    <p class="os-puzzle"><b></b> <span></span></p>
    <div class="os-buttons">
      <button class="jupyter-button os-guide-me" title="Learn the dashboard in five short steps.">Guide</button>
      <a class="jupyter-button" title="The ideas behind the picture, a lesson at a time.">Lessons</a>
      <button class="jupyter-button" title="Copy a link to this set-up, and show its QR code.">Share</button>
      <button class="jupyter-button os-present" aria-pressed="false"
        title="Only the sentence, the network and the sliders, in large type. Esc goes back.">Present</button>
    </div>
    <dialog class="os-share" aria-label="Share"></dialog>`;
  const [guide, lessons, share, present] = el.querySelector(".os-buttons").children;
  const sharing = new Share(model, el.querySelector("dialog"));

  const [question, rule] = el.querySelector(".os-puzzle").children;
  const say = () => ([question.textContent, rule.textContent] = [model.get("question"), model.get("rule")]);
  for (const name of ["question", "rule"]) model.on(`change:${name}`, say);
  say();

  const presenting = (on) => {
    el.closest(".opinion-shift").toggleAttribute("data-presenting", on);
    present.ariaPressed = String(on);
  };
  // One Esc ends one thing: a dialog, else a click tool, else this.
  const escape = ({ key, defaultPrevented }) => {
    if (key === "Escape" && !defaultPrevented && !document.querySelector("dialog[open]")) presenting(false);
  };

  guide.onclick = () => model.send({ kind: "guide" });
  share.onclick = () => sharing.ask();
  present.onclick = () => presenting(present.ariaPressed !== "true");
  if (SERVER?.lessons.length) lessons.href = SERVER.lessons[0].href;
  else lessons.remove();
  addEventListener("keydown", escape);
  return () => removeEventListener("keydown", escape);
}

export default { render };
