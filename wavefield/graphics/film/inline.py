"""The path of a rendered file, which a notebook shows as the video or picture."""

import base64
from pathlib import Path
from typing import TYPE_CHECKING

_MEDIA = {".mp4": "video/mp4", ".webm": "video/webm", ".gif": "image/gif", ".png": "image/png"}
_LARGEST_INLINE = 50_000_000  # bytes; the file is stored in the notebook

if TYPE_CHECKING:
    _NativePath = Path
else:
    _NativePath = type(Path())  # Path itself can be subclassed only from Python 3.12


class RenderedPath(_NativePath):
    def __repr__(self) -> str:
        return repr(Path(self))

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        media = _MEDIA.get(self.suffix.lower())
        if media is None or not self.is_file():
            return {}
        if (size := self.stat().st_size) > _LARGEST_INLINE:
            return {"text/plain": f"{self!r}: at {size / 1e6:.0f} MB it is too large to show in a notebook"}
        content = base64.b64encode(self.read_bytes()).decode()
        if media == "image/png":
            return {media: content}
        tag = "<video controls loop muted autoplay {}></video>" if media.startswith("video") else "<img {}>"
        return {"text/html": tag.format(f'style="max-width: 100%" src="data:{media};base64,{content}"')}
