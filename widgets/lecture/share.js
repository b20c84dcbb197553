// Share: the link on the clipboard, its QR code as large as the screen allows, or else the file.

// What `opinion-shift` tells its pages; undefined under any other server.
export const SERVER = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}").opinionShift;
const ALONE = "Only this computer can open it. For a class, start opinion-shift with --host 0.0.0.0.";
// Safari copies only on a click, or from a timer of under a second that the click has set.
const COPY_DELAYS = [100, 200, 400, 650, 950];

// The addresses at which others can open this page, the likeliest first.
function addresses() {
  if (!document.querySelector(".os-keeper") || document.querySelector(".jp-NotebookPanel")) return [];
  if (!SERVER?.shared) return [location.href.split("#")[0]];
  const here = location.origin + location.pathname + new URL(SERVER.links[0]).search;
  const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
  if (SERVER.proxied) return [here];
  return local ? SERVER.links : [...new Set([here, ...SERVER.links])];
}

export class Share {
  constructor(model, dialog) {
    Object.assign(this, { model, dialog });
    dialog.innerHTML = `
      <img alt="The QR code of the link">
      <div>
        <h2></h2>
        <p class="os-about"></p>
        <label>Address of this computer <select></select></label>
        <textarea readonly rows="4" aria-label="Link"></textarea>
        <p role="status"></p>
        <div class="os-buttons">
          <button class="jupyter-button" title="Copy the link">Copy</button>
          <button class="jupyter-button" title="The whole set-up, with its network">Save as a file</button>
          <button class="jupyter-button" autofocus>Close</button>
        </div>
      </div>`;
    const [copy, file, close] = dialog.querySelectorAll("button");
    copy.onclick = () => this.copy();
    file.onclick = () => model.send({ kind: "file" });
    close.onclick = () => dialog.close();
    dialog.onkeydown = (event) => event.key === "Escape" && event.stopPropagation(); // It closes only this.
    this.part("select").onchange = () => this.ask("address");
    model.on("msg:custom", (answer) => (answer.invite ? this.ask() : this.asked && this.show(answer)));
  }

  part(selector) {
    return this.dialog.querySelector(selector);
  }

  ask(kind = "share") {
    const choice = this.part("select");
    if (!choice.length) choice.append(...addresses().map((link) => new Option(new URL(link).host, link)));
    [this.asked, this.copied] = [true, false];
    for (const delay of COPY_DELAYS) setTimeout(() => this.copyOnce(), delay);
    this.model.send({ kind, address: choice.value || null });
  }

  show({ link, code, about, heading, file }) {
    [this.asked, this.link] = [false, link];
    const alone = SERVER?.shared === false; // No phone could open its code.
    this.part("h2").textContent = !link ? "Share as a file" : alone ? "Your link" : heading;
    this.part(".os-about").textContent = link && alone ? `${about} ${ALONE}` : about;
    this.part("[role=status]").textContent = "";
    for (const part of ["textarea", "button"]) this.part(part).classList.toggle("os-hidden", !link);
    this.part("button + button").classList.toggle("os-hidden", !file);
    this.part("img").classList.toggle("os-hidden", !link || alone);
    this.part("label").classList.toggle("os-hidden", !link || this.part("select").length < 2);
    if (!this.dialog.open) this.dialog.showModal();
    if (!link) return;
    [this.part("img").src, this.part("textarea").value] = [code, link];
    this.copy();
  }

  copyOnce() {
    if (!this.asked && this.link && !this.copied && this.dialog.open) this.copy();
  }

  async copy() {
    const box = this.part("textarea");
    let copied = true;
    try {
      await navigator.clipboard.writeText(box.value);
    } catch {
      // A class's address is plain http, where browsers have only the older way.
      box.select();
      copied = document.execCommand("copy");
    }
    this.copied = copied;
    this.part("[role=status]").textContent = copied ? "The link is copied." : "Press Copy to copy the link.";
  }
}
