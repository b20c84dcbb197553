// Says so in the page when the server or the kernel is lost. The widgets would only fall silent.
// A page whose kernel went while it was asleep, hidden or cut off reloads, which restores its work.

const PATIENCE = 4000;
// Pages hear from the server every 2 s, so one that has not for this long was asleep.
const ASLEEP = 10000;
const LOST = "The connection to the server is lost, so this page is not updating.";
const CLOSED = "This session has ended on the server, so this page is not updating.";
const RESTARTED = "The server was restarted. Open its new link in this tab to carry on.";

const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);

const notice = document.createElement("div");
notice.id = "connection-notice";
notice.setAttribute("role", "alert");
notice.hidden = true;
const sentence = notice.appendChild(document.createElement("span"));
const reload = notice.appendChild(document.createElement("button"));
reload.textContent = "Reload";
reload.onclick = () => location.reload();
document.body.append(notice);

let down = false;
let away = false;
let lastHeard = null;

const slept = () => lastHeard !== null && Date.now() - lastHeard > ASLEEP;

function say(trouble) {
  sentence.textContent = trouble;
  notice.hidden = !trouble;
  // With the old link, reloading would only be refused.
  reload.hidden = trouble === RESTARTED;
  document.getElementById("rendered_cells").toggleAttribute("inert", Boolean(trouble));
}

/** The sentence for why the line is down. */
async function cause() {
  try {
    const { status } = await fetch(`${baseUrl}api/kernels/${kernelId}`, {
      cache: "no-store",
      signal: AbortSignal.timeout(PATIENCE),
    });
    return { 403: RESTARTED, 404: CLOSED }[status] ?? LOST;
  } catch {
    return LOST;
  }
}

async function explain() {
  const found = await cause();
  if (!down) return;
  // While the page is opening, opening.js takes this on.
  if (found === CLOSED && !dispatchEvent(new Event("kernel-lost", { cancelable: true }))) return;
  say(found);
  away ||= found === LOST;
  // A kernel that ends under an open eye is not replaced unasked: its work may be what ended it.
  if (found === CLOSED && away && lastHeard && !document.hidden) {
    lastHeard = null; // Once is enough, however long the new page takes to come.
    location.reload();
  }
}

addEventListener("line-down", () => {
  away ||= !down && slept();
  down = true;
  explain();
});

addEventListener("line-up", () => {
  if (down) say(null);
  [down, away, lastHeard] = [false, document.hidden || slept(), Date.now()];
});

document.addEventListener("visibilitychange", () => {
  away = true;
  if (down) explain();
});

// Voilà closes the kernel on "beforeunload", which phones do not send.
addEventListener("pagehide", () => {
  const form = new FormData();
  form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
  navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, form);
});

// The Back button may bring back a page whose kernel was closed on leaving.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
