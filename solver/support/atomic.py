"""Writing a file so that it is either complete or untouched."""

import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from solver.errors import InputError


def refusal(verb: str, path: str | os.PathLike[str], error: OSError) -> InputError:
    """Why a file cannot be read or written. Windows denies access to one that is open elsewhere."""
    text = f"Cannot {verb} {path}: {error.strerror or error}."
    if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113 (never raises)
        text += " If it is open in another program, such as Excel, close it there and try again."
    return InputError(text)


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Put `content` (text as UTF-8) at `path`. A failure leaves any earlier file as it was."""
    data = content.encode() if isinstance(content, str) else content
    given = Path(path)
    target = Path(os.path.realpath(given))
    draft = target.parent / f".{uuid.uuid4().hex}.part"
    try:
        if given.exists() and not given.is_file():  # A pipe or a device must not be replaced.
            given.write_bytes(data)
            return
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise refusal("write", path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()
