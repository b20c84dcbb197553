// The dialog of privacy.py. Names and attributes are the user's, so they are set as text.

function render({ model, el }) {
  el.innerHTML = `
    <dialog aria-label="What others will see">
      <h2>What others will see</h2>
      <ul></ul>
      <label><input type="checkbox"> Replace the names with numbers</label>
      <label><input type="checkbox" checked> Leave out the attributes that are not in use</label>
      <p>Those who know the group, or saw this picture with its names, may still recognise people.</p>
      <div class="os-buttons">
        <button class="jupyter-button mod-primary" autofocus>Continue</button>
        <button class="jupyter-button">Cancel</button>
      </div>
    </dialog>`;
  const dialog = el.querySelector("dialog");
  const [names, unused] = el.querySelectorAll("input");
  const [go, cancel] = el.querySelectorAll("button");
  let about;

  function list() {
    const lines = [
      [`Who follows whom, among ${about.people} people`, false],
      [`Their names, such as ${about.names.join(" and ")}`, names.checked],
      ...about.used.map((name) => [`In use: ${name}`, false]),
      ...about.unused.map((name) => [`Not in use: ${name}`, unused.checked]),
    ];
    const items = lines.map(([text, withheld]) => {
      const item = document.createElement("li");
      item.appendChild(document.createElement(withheld ? "del" : "span")).textContent = text;
      return item;
    });
    el.querySelector("ul").replaceChildren(...items);
  }

  names.onchange = unused.onchange = list;
  cancel.onclick = () => dialog.close();
  go.onclick = () => {
    dialog.close();
    model.send({ names: names.checked, unused: unused.checked });
  };
  model.on("msg:custom", (asked) => {
    about = asked;
    unused.parentElement.classList.toggle("os-hidden", !about.unused.length);
    list();
    if (!dialog.open) dialog.showModal();
  });
}

export default { render };
