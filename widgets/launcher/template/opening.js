// Keeps a sentence on the page until it has something to show. If opening fails, it reloads a few
// times, and then gives advice. A reload keeps the address and the tab's storage, and so the scenario.
// Any browser must be able to read this file, so it keeps to ES5.

(function () {
  var TOO_OLD =
    "This browser is too old for this page. It needs Safari 16.4 (iOS 16.4), Chrome 111 or Firefox 111, " +
    "or a later one.";
  var SLOW = "This page is slow to open. You can wait, or try again.";
  var AGAIN = "This page did not open. Trying again…";
  var FAILED =
    "This page could not be opened. Check your connection and that the server is running, close other " +
    "tabs, and try again. Your scenario is kept in this tab.";

  // Times are in milliseconds. These pauses come before each new try, so that a busy server can recover.
  var PAUSES = [500, 2000, 6000];
  // A class of 100 that arrives at once waits 12 s.
  var PATIENCE = 30000;
  // So long with nothing arriving is a failure. Each try allows as much again, for a very slow line.
  var SILENCE = 60000;
  // After an error, which may be harmless, a shorter silence will do.
  var SILENCE_AFTER_ERROR = 5000;
  // The widgets within a widget appear one by one, so the page is watched for a while after it opens.
  var WATCH = 5000;

  var notice = document.getElementById("opening-notice");
  var button = notice.querySelector("button");
  var tries = (history.state && history.state.tries) || 0;
  var retrying = false;
  var sent = false; // Whether the server has sent the page. Until then, a reload would lose one's turn.
  var erred = false;
  var lastNews = Date.now();
  var openedAt = null;
  var widgetPlaces = [];

  function say(sentence, withButton) {
    notice.querySelector("span").textContent = sentence;
    button.hidden = !withButton;
    if (!notice.parentNode) document.body.insertBefore(notice, document.body.firstChild);
  }

  // The network is drawn with the first, and the page is laid out with the second.
  if (!window.OffscreenCanvas || !CSS.supports("container-type", "inline-size")) {
    say(TOO_OLD);
    window.stop();
    return;
  }

  function record(count) {
    tries = count;
    history.replaceState({ tries: count }, "");
  }

  // If the server did not answer, the browser would put its own error in place of our advice.
  function reloadIfServed() {
    function failAgain() {
      retrying = false;
      fail();
    }
    var noPage = location.pathname.replace(/[^/]*$/, "ping"); // Asking for a page would start a kernel.
    fetch(noPage, { cache: "no-store", signal: AbortSignal.timeout(PATIENCE) }).then(function (answer) {
      if (answer.status < 500) location.reload();
      else failAgain();
    }, failAgain);
  }

  function tryAgain(pause) {
    retrying = true;
    say(AGAIN);
    // Up to twice as long, so that a class which failed together does not come back together.
    setTimeout(reloadIfServed, pause * (1 + Math.random()));
  }

  function fail() {
    if (retrying) return;
    clearTimeout(slow);
    if (tries >= PAUSES.length) return say(FAILED, true);
    record(tries + 1);
    tryAgain(PAUSES[tries - 1]);
  }

  function isShown(part) {
    return part.getBoundingClientRect().height > 0 && getComputedStyle(part).visibility === "visible";
  }

  function hasContent(cells) {
    // There are outputs, and Voilà's scripts have not begun to show them.
    if (cells.querySelector("script[type*=cell-output]") && !cells.querySelector(".lm-Widget")) return false;
    // ipywidgets writes this in a widget's place, until it has the widget.
    if (!isShown(cells) || cells.innerText.indexOf("Loading widget...") >= 0) return false;
    var parts = cells.querySelectorAll(".jp-OutputArea-output .lm-Widget, img, svg, canvas, iframe, video");
    return cells.innerText.trim() !== "" || [].some.call(parts, isShown);
  }

  // Where a widget should be, ipywidgets has put an error, or Voilà has put plain text.
  function isBroken(place) {
    var output = place.querySelector(".jp-OutputArea-output");
    if (!output) return false;
    if (output.matches(".jp-RenderedText") || output.querySelector(".jupyter-widgets-error-widget")) return true;
    return !output.firstElementChild && output.textContent.indexOf("Error displaying widget") === 0;
  }

  function look() {
    var now = Date.now();
    if (retrying) return;
    if (widgetPlaces.some(isBroken)) {
      clearInterval(looking);
      fail();
    } else if (openedAt !== null) {
      if (now - openedAt > WATCH) clearInterval(looking);
    } else if (sent && hasContent(document.getElementById("rendered_cells"))) {
      openedAt = now;
      clearTimeout(slow);
      notice.remove();
      // The count stays for a failure that is yet to show, but a later reload starts afresh.
      history.replaceState(null, "");
    } else if (!sent || document.hidden) {
      lastNews = now; // A hidden tab draws nothing.
    } else if (now - lastNews > (erred ? SILENCE_AFTER_ERROR : SILENCE * (1 + tries))) {
      lastNews = now;
      fail();
    }
  }

  function hearNews() {
    lastNews = Date.now();
  }

  function hearError(event) {
    if (openedAt !== null) return;
    // The page may open without one of its scripts, and then lack its picture or its charts.
    if (event.target.tagName === "SCRIPT") fail();
    // A picture that is missing, or a notice from ResizeObserver, stops nothing.
    else if (event.reason || event.error) erred = true;
  }

  var slow = setTimeout(say, PATIENCE, SLOW, true);
  var looking = setInterval(look, 50);
  button.onclick = function () {
    record(0);
    tryAgain(0);
  };
  new PerformanceObserver(hearNews).observe({ type: "resource" });
  addEventListener("line-message", hearNews);
  addEventListener("error", hearError, true);
  addEventListener("unhandledrejection", hearError);
  addEventListener("page-sent", function () {
    sent = true;
    document.querySelectorAll("script[type*=cell-output]").forEach(function (output) {
      if (output.text.indexOf("widget-view+json") >= 0) widgetPlaces.push(output.parentNode);
    });
  });
  // The page ended early: the server could not make it, or the connection broke.
  addEventListener("load", function () {
    if (!sent) fail();
  });
  addEventListener("kernel-lost", function (event) {
    if (openedAt !== null) return;
    event.preventDefault();
    fail();
  });
})();
