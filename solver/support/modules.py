"""ES modules for a place that takes one script and serves no files: a widget, or a lone page."""

import json
import posixpath
import re
from pathlib import Path

_IMPORT = re.compile(r'^(import [^;]*? from )"(\.[^"]+)";$', re.MULTILINE)

# Each module gets an address of its own, which takes the place of its name in those that follow.
_LOADER = """const urls = [];
for (const source of %s) {
  const text = source.replace(/"module:(\\d+)"/g, (_, index) => `"${urls[index]}"`);
  urls.push(URL.createObjectURL(new Blob([text], { type: "text/javascript" })));
}
export default (await import(urls.at(-1))).default;
"""


def linked(entry: Path) -> str:
    """One module that loads `entry` and all that it imports, and has the same default export.

    The browser runs each file as the module that it is. Imports must be relative, and form no
    cycle. The result is safe between script tags unless `entry` imports nothing.
    """
    sources: dict[str, str] = {}

    def index_of(name: str) -> int:
        def numbered(found: re.Match[str]) -> str:
            other = posixpath.normpath(posixpath.join(posixpath.dirname(name), found[2]))
            return f'{found[1]}"module:{index_of(other)}";'

        if name not in sources:
            sources[name] = _IMPORT.sub(numbered, (entry.parent / name).read_text("utf-8"))
        return list(sources).index(name)

    if index_of(entry.name) == 0:
        return sources[entry.name]
    return _LOADER % script_json(list(sources.values()))


def script_json(value: object) -> str:
    r"""`value` as JSON that cannot end the script element that holds it.

    >>> print(script_json(["</script>"]))
    ["\u003c/script>"]
    """
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
