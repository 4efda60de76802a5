"""Matplotlib figures as files."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stripwright.base.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_UNDATED: dict[str, dict[str, Any]] = {".svg": {"Date": None}, ".png": {}, ".pdf": {"CreationDate": None}}


def check_picture_name(path: Path) -> None:
    """For a command to call before its long work."""
    if path.suffix.lower() not in _UNDATED:
        raise InputError(f"cannot tell a picture format from {path.name}; end it in .svg, .png or .pdf")


def picture_bytes(figure: "Figure", path: Path) -> bytes:
    """In the format of the path's suffix. The same figure gives the same bytes."""
    import matplotlib

    check_picture_name(path)
    suffix, stream = path.suffix.lower(), io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "stripwright"}):
        figure.savefig(stream, format=suffix[1:], dpi=130, metadata=_UNDATED[suffix])
    return stream.getvalue()
