// Finding the parts of a page, and filling them with text.

export const find = (selector) => document.querySelector(selector);
export const show = (selector, shown) => (find(selector).hidden = !shown);
export const without = (rows, row) => rows.filter((other) => other !== row);

// A screen reader would read out the same words again.
export function say(selector, text) {
  if (find(selector).textContent !== text) find(selector).textContent = text;
}
