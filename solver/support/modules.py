"""ES modules for a place that takes one script and serves no files: a widget, or a lone page."""

import json
import re
from collections import defaultdict
from pathlib import Path

_IMPORT = re.compile(r'^import \{([\w\s,]*)\} from "(\.[^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=const |class |function |async function )", re.MULTILINE)
_DEFAULT = re.compile(r"^export default ", re.MULTILINE)
_UNLINKED = re.compile(r"^(import|export) .*", re.MULTILINE)
# What could end a script element, or be changed by a site that takes the page for another encoding.
_UNSAFE = re.compile(r"<(?=/script|!--)|[^\x00-\x7f]", re.IGNORECASE | re.ASCII)


def linked(entry: Path) -> str:
    """One module that holds `entry` and all that it imports, and is safe between script tags.

    Each imported file becomes a function that is run once. Nothing is loaded from an address, which
    a site's content security policy might forbid. Imports must be of the form
    `import { a, b } from "./file.js";`, and form no cycle. Only `entry` may have a default export.
    """
    sources: dict[Path, str] = {}  # Each comes after those that it imports.
    wanted: defaultdict[Path, set[str]] = defaultdict(set)

    def read(file: Path) -> str:
        def taken(found: re.Match[str]) -> str:
            other = (file.parent / found[2]).resolve()
            if other not in sources:
                sources[other] = _EXPORT.sub("", read(other))
            wanted[other].update(found[1].replace(",", " ").split())
            return f"const {{{found[1]}}} = module${list(sources).index(other)};"

        return _IMPORT.sub(taken, file.read_text("utf-8"))

    own, parts = _DEFAULT.sub("entry$ = ", _EXPORT.sub("", read(entry))), []
    for file, source in [*sources.items(), (entry, own)]:
        if stray := _UNLINKED.search(source):
            raise ValueError(f"{file.name} cannot be linked, because of: {stray[0]}")
    for number, (file, source) in enumerate(sources.items()):
        names = ", ".join(sorted(wanted[file]))
        parts.append(f"const module${number} = (() => {{\n{source}\nreturn {{ {names} }};\n}})();")
    # The braces keep the entry's names from hiding the browser's own in the other files.
    parts.append(f"let entry$;\n{{\n{own}\n}}\nexport default entry$;\n")
    return _UNSAFE.sub(lambda found: script_json(found[0])[1:-1], "\n".join(parts))


def script_json(value: object) -> str:
    r"""`value` as JSON that cannot end the script element that holds it.

    >>> print(script_json(["</script>"]))
    ["\u003c/script>"]
    """
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
