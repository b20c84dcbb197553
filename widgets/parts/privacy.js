// The dialog of privacy.py. Names and attributes are the user's, so they are set as text.

function made(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

function render({ model, el }) {
  el.innerHTML = `
    <dialog aria-label="What others will see">
      <h2>What others will see</h2>
      <ul></ul>
      <label><input type="checkbox"> Replace the names with numbers</label>
      <label><input type="checkbox"> Leave out the attributes that are not in use</label>
      <fieldset>
        <legend>Words can name people too, so these are replaced. Tick any that others may read.</legend>
        <div></div>
      </fieldset>
      <p>Those who know the group, or saw who leads, may still recognise people.</p>
      <div class="os-buttons">
        <button class="jupyter-button mod-primary" autofocus>Continue</button>
        <button class="jupyter-button">Cancel</button>
      </div>
    </dialog>`;
  const dialog = el.querySelector("dialog");
  const [names, unused] = el.querySelectorAll("input");
  const [go, cancel] = el.querySelectorAll("button");
  let about, rows;

  function offer({ label, attribute, words, passed }) {
    const box = Object.assign(made("input"), { type: "checkbox", checked: passed, disabled: !words.length });
    const values = attribute === undefined ? words : words.slice(1);
    const said = !words.length ? "too many words to check" : values.join(" · ") || "numbers, which are kept";
    return { attribute, box, element: made("label", box, made("span", made("b", label ?? attribute), `: ${said}`)) };
  }

  function list() {
    // With the names goes an unused attribute that tells most people apart. It has no row.
    const gone = (name) => unused.checked || (names.checked && !rows.some((row) => row.attribute === name));
    const lines = [
      [`Who follows whom, among ${about.people} people`, false],
      [`Their names, such as ${about.names.join(" and ")}`, names.checked],
      ...about.used.map((name) => [`In use: ${name}`, false]),
      ...about.unused.map((name) => [`Not in use: ${name}`, gone(name)]),
    ];
    el.querySelector("ul").replaceChildren(...lines.map(([text, out]) => made("li", made(out ? "del" : "span", text))));
    const offered = rows.filter(({ attribute }) => !(about.unused.includes(attribute) && gone(attribute)));
    el.querySelector("fieldset div").replaceChildren(...offered.map((row) => row.element));
    el.querySelector("fieldset").classList.toggle("os-hidden", !names.checked || !offered.length);
  }

  names.onchange = unused.onchange = list;
  dialog.onkeydown = (event) => event.key === "Escape" && event.stopPropagation(); // It closes only this.
  cancel.onclick = () => dialog.close();
  go.onclick = () => {
    dialog.close();
    const passed = rows.flatMap(({ box }, i) => (box.checked ? [i] : []));
    model.send({ names: names.checked, unused: unused.checked, passed });
  };
  model.on("msg:custom", (asked) => {
    [about, rows] = [asked, asked.rows.map(offer)];
    [names.checked, unused.checked] = [about.chosen.names, about.chosen.unused];
    unused.parentElement.classList.toggle("os-hidden", !about.unused.length);
    list();
    if (!dialog.open) dialog.showModal();
  });
}

export default { render };
