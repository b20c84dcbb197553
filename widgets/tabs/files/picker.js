// Sends the chosen file to the kernel, one piece each time the kernel asks for one.
// A picker without a label draws nothing, and takes a file that is dropped anywhere on the dashboard.

function render({ model, el }) {
  const zone = document.createElement("label");
  const input = document.createElement("input");
  const title = document.createElement("strong");
  const hint = document.createElement("span");
  zone.className = "os-picker";
  input.type = "file";
  input.setAttribute("aria-label", model.get("label"));
  title.textContent = model.get("label");
  hint.textContent = model.get("hint");
  hint.setAttribute("role", "status");
  zone.append(input, title, hint);
  if (model.get("label")) el.append(zone);

  let current = null;

  function send(extra, buffers) {
    const { upload, file, offset } = current;
    model.send({ upload, name: file.name, size: file.size, offset, ...extra }, undefined, buffers);
  }

  function start(file) {
    if (!file) return;
    current = { upload: `${Date.now()}-${Math.random()}`, file, offset: 0 };
    hint.textContent = `Uploading ${file.name}…`;
    if (model.get("language") !== undefined) {
      model.set("language", navigator.language);
      model.save_changes();
    }
    send({}, []);
  }

  async function answer({ upload, wanted }) {
    const asked = current;
    if (asked?.upload !== upload) return;
    if (!wanted) {
      current = null;
      input.value = ""; // So that the same file can be chosen again.
      hint.textContent = model.get("hint");
      return;
    }
    const { file, offset } = asked;
    hint.textContent = `Uploading ${file.name}: ${Math.floor((100 * offset) / file.size)}%`;
    const piece = await file.slice(offset, offset + wanted).arrayBuffer().catch(() => null);
    if (current !== asked) return;
    if (!piece?.byteLength) return send({ unreadable: true }, []);
    send({}, [piece]);
    asked.offset += piece.byteLength;
  }

  input.addEventListener("change", () => start(input.files[0]));
  for (const kind of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(kind, (event) => {
      event.preventDefault();
      event.stopPropagation();
      zone.classList.toggle("os-over", kind === "dragover");
      if (kind === "drop") start(event.dataTransfer.files[0]);
    });
  }
  const closed = new AbortController();
  for (const kind of model.get("label") ? [] : ["dragover", "drop"]) {
    const anywhere = (event) => {
      const inside = el.closest(".opinion-shift")?.contains(event.target);
      if (!inside || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      if (kind === "drop") start(event.dataTransfer.files[0]);
    };
    document.addEventListener(kind, anywhere, { signal: closed.signal });
  }
  model.on("msg:custom", answer);
  return () => {
    closed.abort();
    model.off("msg:custom", answer);
  };
}

export default { render };
