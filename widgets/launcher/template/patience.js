// The libraries give up on a slow device or a busy server within seconds. These make them wait.
// tests/widgets/launcher/test_assumptions.py holds what is assumed of each.

(() => {
  const LONG = 600000; // opening.js decides when a page has waited enough.

  // anywidget allows a script 2 s to load. After that, its widget would never update again.
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (ms) => timeout(ms === 2000 ? LONG : ms);

  // ipywidgets allows the kernel 4 s to send its widgets. It then asks for each of the hundreds
  // apart, which adds to the load, and never ends if one has been closed meanwhile.
  const later = window.setTimeout;
  window.setTimeout = (act, ms, ...rest) =>
    later(act, ms === 4000 && String(act).includes("Control comm did not respond") ? LONG : ms, ...rest);

  // ipywidgets looks for a widget every 0.1 s for 2 s, but not after the last pause. That is when the
  // widgets come on a busy device, and the page would say "Error displaying widget" in their place.
  async function lookOnceMore() {
    const module = await window._JUPYTERLAB["@jupyter-widgets/jupyterlab-manager"].get("./index");
    const { prototype } = module().KernelWidgetManager;
    const find = prototype.get_model;
    prototype.get_model = function (id) {
      return find.call(this, id).catch((error) => (this.has_model(id) ? find.call(this, id) : Promise.reject(error)));
    };
  }
  // The manager's scripts have loaded by then, and it has not yet been asked for a widget.
  addEventListener("line-made", lookOnceMore, { once: true });
})();
