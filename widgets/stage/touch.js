// Fingers. Cytoscape would take every swipe and so trap the page; it is given none.
// A tap clicks and a pinch zooms. A swipe scrolls the page, unless the view is zoomed in, when it
// pans, or it starts on the chosen node, which it drags.

const FINGER = 22; // px
const STILL = 10; // A finger that moves less than this has tapped.

export function listenToTouch(view, signal) {
  const { cy } = view;
  const container = cy.container();
  let [last, start, held] = [null, null, null];

  const read = ({ touches }) => {
    const corner = container.getBoundingClientRect();
    const [a, b = a] = [...touches].map((t) => [t.clientX - corner.left, t.clientY - corner.top]);
    const span = Math.hypot(a[0] - b[0], a[1] - b[1]);
    return { x: (a[0] + b[0]) / 2, y: (a[1] + b[1]) / 2, span };
  };
  const handlers = {
    touchstart(event) {
      last = read(event);
      start = event.touches.length === 1 ? last : null;
      const row = start && view.nodeAt(start.x, start.y, FINGER);
      held = row !== null && row === view.marks.marks.chosen ? row : null;
      return !start || held !== null;
    },
    touchmove(event) {
      const now = read(event);
      if (start && Math.hypot(now.x - start.x, now.y - start.y) < STILL) return false;
      const pinched = now.span > 0 && last.span > 0;
      if (held !== null) view.move(held, view.placeOf(now.x, now.y));
      else if (pinched || view.zoomedIn) {
        cy.panBy({ x: now.x - last.x, y: now.y - last.y });
        view.zoom(pinched ? now.span / last.span : 1, now);
      }
      [last, start] = [now, null];
      return held !== null || pinched || view.zoomedIn;
    },
    touchend(event) {
      if (event.touches.length) last = read(event);
      else if (start) view.tap(start.x, start.y, FINGER);
      else if (held !== null) view.send("moved", [held], view.placeOf(last.x, last.y));
      return Boolean(start); // The browser would follow a tap with a mouse's events.
    },
  };
  for (const [type, handle] of Object.entries(handlers)) {
    const listen = (event) => {
      if (!container.contains(event.target) || !view.lens) return;
      event.stopPropagation();
      if (handle(event) && event.cancelable) event.preventDefault();
    };
    container.parentNode.addEventListener(type, listen, { capture: true, passive: false, signal });
  }
}
