"""What MkDocs needs to make a site of pages that are written to be read in the repository."""

import re
from pathlib import Path
from typing import Any

README = Path(__file__).resolve().parent.parent / "README.md"
LINK = re.compile(r"(!?\[[^\]]*\])\((?!\w+:|#)([^)\s]+)\)")  # To a file, not an address or anchor.


def on_files(files: Any, config: Any) -> None:
    """Add the README as the home page."""
    from mkdocs.structure.files import File

    home = File.generated(config, "index.md", content=README.read_text(encoding="utf-8"))
    files.append(home)


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """Point links at the site's pages. A link to a file that the site lacks becomes its text."""

    def relink(link: re.Match[str]) -> str:
        text, target = link.groups()
        if page.file.src_uri == "index.md":
            target = target.removeprefix("docs/") if target.startswith("docs/") else f"../{target}"
        target = target.replace("../README.md", "index.md")
        return text.strip("![]") if target.startswith("../") else f"{text}({target})"

    return LINK.sub(relink, markdown)
