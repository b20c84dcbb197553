"""The libraries' scripts and styles: compressed once for the whole class, and kept by browsers."""

import gzip
import mimetypes
import re
from functools import cache
from pathlib import Path
from typing import Any

from tornado.web import StaticFileHandler

# Python takes these from Windows's registry, where programs change them. Browsers then refuse them.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
# Bundlers put a hash of the content into a file's name, as in remoteEntry.698dcaf7.js.
_HASHED = re.compile(r"\.[0-9a-f]{8,}\.\w+$")


def correct_types() -> None:
    for suffix, kind in _TYPES.items():
        mimetypes.add_type(kind, suffix)


@cache  # Only the libraries' files are served, so this is bounded: a page's come to under 2 MB.
def _gzipped(path: str, modified: object) -> bytes:
    return gzip.compress(Path(path).read_bytes())


class Compressed(StaticFileHandler):
    """Tornado's own compression would do the work again for each visitor, while all others wait."""

    def _packed(self) -> bytes | None:
        accepted = "gzip" in self.request.headers.get("Accept-Encoding", "")
        if accepted and self.absolute_path and Path(self.absolute_path).suffix in _TYPES:
            return _gzipped(self.absolute_path, self.modified)
        return None

    def set_headers(self) -> None:
        super().set_headers()
        if self._packed() is not None:
            self.set_header("Content-Encoding", "gzip")
        if _HASHED.search(self.request.path):
            self.set_header("Cache-Control", f"max-age={self.CACHE_MAX_AGE}, immutable")

    def compute_etag(self) -> None:
        """None, as one tag cannot stand for both encodings. The time of change serves instead."""

    def get_content_size(self) -> int:
        packed = self._packed()
        return super().get_content_size() if packed is None else len(packed)

    def get_content(  # type: ignore[override]
        self, abspath: str, start: int | None = None, end: int | None = None
    ) -> Any:
        packed = self._packed()
        return super().get_content(abspath, start, end) if packed is None else packed[start:end]
