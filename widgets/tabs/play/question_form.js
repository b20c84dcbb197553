// All the fields go with the press. A text widget's value could arrive after it, cut short.

function render({ model, el }) {
  el.innerHTML = `
    <form class="os-question-form">
      <label>Question for the class <input name="question" required maxlength="120" placeholder="Should phones be banned in school?"></label>
      <label>0 means <input name="low" required value="No"></label>
      <label>100 means <input name="high" required value="Yes"></label>
      <label>Register, one name a line (optional) <textarea name="register" rows="3"></textarea></label>
      <label>Who sees whom <select name="shape"></select></label>
      <div class="os-buttons">
        <button class="jupyter-button mod-primary" title="Show the code that phones scan">Start</button>
        <button class="jupyter-button" name="rehearse" value="yes" formnovalidate title="Try it alone, with simulated players">Rehearse</button>
      </div>
    </form>`;
  const form = el.querySelector("form");
  const { register, shape, rehearse } = form.elements;
  shape.append(...model.get("shapes").map((name) => new Option(name)));
  for (const unused of shape.length ? [register.parentNode] : [shape.parentNode, rehearse]) unused.remove();
  form.onsubmit = (event) => {
    event.preventDefault();
    const fields = [...new FormData(form)].map(([name, text]) => [name, text.replace(/\p{Surrogate}/gu, "")]);
    model.send({ ...Object.fromEntries(fields), rehearse: event.submitter === rehearse });
  };
}

export default { render };
