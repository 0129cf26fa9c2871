"""Writing a file so that a failure leaves what was there."""

from __future__ import annotations

import contextlib
import os
import secrets
import shutil
from pathlib import Path

from rfpath.errors import InputError, Origin


def write_file(path: str | os.PathLike[str], content: bytes | str) -> None:
    """The content goes to a file beside the target, which then takes its place in one step."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".rfpath-{secrets.token_hex(6)}.tmp")
    try:
        if target.exists() and not target.is_file():
            raise InputError("cannot write here: it is not an ordinary file", Origin(str(path)))
        with draft.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", Origin(str(path))) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
