// What the libraries and our own scripts use, and browsers from early 2023 lack.

// anywidget needs this: Safari 17.4, Chrome 116, Firefox 124.
AbortSignal.any ??= (signals) => {
  const any = new AbortController();
  for (const signal of signals) {
    if (signal.aborted) any.abort(signal.reason);
    signal.addEventListener("abort", () => any.abort(signal.reason), { signal: any.signal });
  }
  return any.signal;
};

// Properties for the attributes that screen readers read: Firefox 119, and one in Safari 17.4.
for (const name of ["role", "ariaLabel", "ariaDescription", "ariaPressed", "ariaExpanded", "ariaHidden"]) {
  if (name in Element.prototype) continue;
  const attribute = name.replace("aria", "aria-").toLowerCase();
  Object.defineProperty(Element.prototype, name, {
    get() {
      return this.getAttribute(attribute);
    },
    set(value) {
      if (value === null) this.removeAttribute(attribute);
      else this.setAttribute(attribute, value);
    },
  });
}
