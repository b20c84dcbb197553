// Says so in the page when the server or the kernel is lost. The widgets would only fall silent.

const INTERVAL = 2000;
const PATIENCE = 15000;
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

let everConnected = false;

/** The sentence for what is wrong now, or null if nothing is. */
async function trouble() {
  try {
    const response = await fetch(`${baseUrl}api/kernels/${kernelId}`, {
      cache: "no-store",
      signal: AbortSignal.timeout(PATIENCE),
    });
    if (response.status === 404) return CLOSED;
    if (response.status === 403) return RESTARTED;
    const connected = (await response.json()).connections > 0;
    everConnected ||= connected;
    return everConnected && !connected ? LOST : null;
  } catch {
    return LOST;
  }
}

async function watch() {
  const found = await trouble();
  sentence.textContent = found;
  notice.hidden = !found;
  document.getElementById("rendered_cells").inert = Boolean(found);
  setTimeout(watch, INTERVAL);
}

watch();
