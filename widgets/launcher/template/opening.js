// Keeps a sentence on the page until it has something to show, whatever goes wrong meanwhile.
// Any browser must be able to read this file, so it keeps to ES5.

(function () {
  var TOO_OLD =
    "This browser is too old for this page. It needs Safari 16.4 (iOS 16.4), Chrome 111 or Firefox 111, " +
    "or a later one.";
  var FAILED = "This page could not be opened. Reload to try again.";
  var SLOW = "This page is slow to open. Wait a little longer, or reload it.";
  // A class of 100 that arrives at once waits 12 s.
  var PATIENCE = 30000;

  var notice = document.getElementById("opening-notice");

  function say(sentence) {
    notice.textContent = sentence;
  }

  // The network is drawn with the first, and the page is laid out with the second.
  if (!window.OffscreenCanvas || !CSS.supports("container-type", "inline-size")) {
    say(TOO_OLD);
    window.stop();
    return;
  }

  function fail(event) {
    // A picture that is missing, or a notice from ResizeObserver, stops nothing.
    if (!event.reason && !event.error && event.target.tagName !== "SCRIPT") return;
    clearTimeout(slow);
    say(FAILED);
  }

  function isShown(part) {
    return part.getBoundingClientRect().height > 0 && getComputedStyle(part).visibility === "visible";
  }

  function hasContent() {
    var cells = document.getElementById("rendered_cells");
    if (!cells) return false;
    // There are outputs, and Voilà's scripts have not begun to show them.
    if (cells.querySelector("script[type*=cell-output]") && !cells.querySelector(".lm-Widget")) return false;
    // ipywidgets writes this in a widget's place, until it has the widget.
    if (!isShown(cells) || cells.innerText.indexOf("Loading widget...") >= 0) return false;
    var parts = cells.querySelectorAll(".jp-OutputArea-output .lm-Widget, img, svg, canvas, iframe, video");
    return cells.innerText.trim() !== "" || [].some.call(parts, isShown);
  }

  // ipywidgets looks for a widget every 0.1 s for 2 s, and gives up for good if it came during the last
  // pause, which on a slow phone may be long. One reload mends that; a second would mean another cause.
  function reloadsOnce() {
    var lost = document.getElementById("rendered_cells").innerText.indexOf("widget: model not found") >= 0;
    var again = lost && !(history.state && history.state.reloaded);
    if (lost || history.state) history.replaceState(again ? { reloaded: true } : null, "");
    if (again) location.reload();
    return again;
  }

  var slow = setTimeout(say, PATIENCE, SLOW);
  var looking = setInterval(function () {
    if (!hasContent()) return;
    clearInterval(looking);
    if (!reloadsOnce()) notice.remove();
  }, 50);
  addEventListener("error", fail, true);
  addEventListener("unhandledrejection", fail);
})();
