// Keeps the kernel's link in the address and its packed scenario in this tab's session storage,
// and hands both back on loading.

export default {
  render({ model }) {
    const key = (part) => `opinion-shift:${model.get("identity")}:${part}`;

    const own = !document.querySelector(".jp-NotebookPanel"); // JupyterLab's address is not ours.
    const linked = () => (own ? location.hash.slice(1) : "");

    function store({ link, settings, networks }) {
      const address = new URL(location);
      // A visitor who came back from a lesson is known by a cookie, which a copy would lack.
      const server = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
      if (server.opinionShift?.shared) address.search = new URL(server.opinionShift.links[0]).search;
      address.hash = link;
      if (own) history.replaceState(history.state, "", address);
      try {
        if (networks !== undefined) {
          // Settings must never be left beside another scenario's network.
          sessionStorage.removeItem(key("settings"));
          sessionStorage.removeItem(key("networks"));
          if (networks !== null) sessionStorage.setItem(key("networks"), networks);
        }
        if (sessionStorage.getItem(key("networks")) !== null) {
          sessionStorage.setItem(key("settings"), settings);
          sessionStorage.setItem(key("link"), link);
        }
      } catch {
        model.send({ kind: "full" });
      }
    }

    function stored(part) {
      try {
        return sessionStorage.getItem(key(part));
      } catch {
        return null; // The browser forbids storage.
      }
    }

    // By these the server knows a class's teacher again after a reload.
    function secret(storage) {
      const fresh = crypto.getRandomValues(new Uint32Array(4)).reduce((all, n) => all + n.toString(36), "");
      try {
        return (window[storage]["opinion-shift:secret"] ??= fresh);
      } catch {
        return fresh;
      }
    }

    model.on("msg:custom", store);
    const pasted = () => own && model.send({ kind: "link", link: linked() });
    addEventListener("hashchange", pasted);
    const [settings, networks, left_at] = ["settings", "networks", "link"].map(stored);
    const [tab, browser] = ["sessionStorage", "localStorage"].map(secret);
    model.send({ kind: "loaded", link: linked(), settings, networks, left_at, tab, browser });
    return () => {
      model.off("msg:custom", store);
      removeEventListener("hashchange", pasted);
    };
  },
};
