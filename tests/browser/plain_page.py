"""As much of Playwright's page as `driving.py` needs, for browsers that Playwright cannot drive."""

from tests import servers

# The middle of the first shown element that matches, and whose text or name starts as given.
_MIDDLE = """([selector, text]) => {
    const found = [...document.querySelectorAll(selector)].find((e) =>
        e.checkVisibility({ visibilityProperty: true })
        && (e.ariaLabel ?? e.textContent).trim().startsWith(text));
    found?.scrollIntoView({ block: 'nearest' });
    const box = found?.getBoundingClientRect();
    return box && [box.x + box.width / 2, box.y + box.height / 2];
}"""


class PlainPage:
    """A subclass gives `evaluate(function, arg)`."""

    def wait_for_function(self, function, arg=None, polling=None):
        return servers.wait_until(
            lambda: self.evaluate(function, arg), f"{function[:80]} of {arg}"[:300]
        )

    def middle(self, selector, text=""):
        """Wait for an element, and say where it is."""
        return self.wait_for_function(_MIDDLE, [selector, text])

    def expect_text(self, selector, text):
        has = """([selector, text]) =>
            [...document.querySelectorAll(selector)].some((e) => e.textContent.includes(text))"""
        self.wait_for_function(has, [selector, text])
