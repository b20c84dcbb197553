// The nickname goes with the press. A text widget's value could arrive after it, cut short.

function render({ model, el }) {
  el.innerHTML = `
    <form class="os-hand-in">
      <input aria-label="Nickname" placeholder="Your nickname" autocomplete="off" enterkeyhint="send" required>
      <button class="jupyter-button mod-primary">Hand in</button>
    </form>`;
  const [form, box] = [el.querySelector("form"), el.querySelector("input")];
  box.maxLength = model.get("longest");
  const draw = () => ([box.value, box.readOnly] = [model.get("name"), Boolean(model.get("name"))]);
  model.on("change:name", draw);
  draw();
  form.onsubmit = (event) => {
    event.preventDefault();
    box.blur(); // A phone's keyboard would cover the answer.
    model.send(box.value.replace(/\p{Surrogate}/gu, ""));
  };
}

export default { render };
