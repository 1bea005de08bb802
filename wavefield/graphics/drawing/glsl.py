"""The one loader of shader files."""

import re
from functools import cache
from pathlib import Path

# A wheel carries the shaders inside the package; a checkout has them beside it.
_FOLDERS = [Path(__file__).parents[up] / "shaders" for up in (2, 3)]


@cache
def shader(name: str) -> str:
    """A shader's text, from whichever subfolder has it, with its `#include "file"` lines expanded."""
    for folder in _FOLDERS:
        for path in folder.glob(f"*/{name}"):
            text = path.read_text(encoding="utf-8")
            # Some drivers refuse non-ASCII text even in comments.
            return re.sub(r'#include "(.+)"', lambda match: shader(match[1]), re.sub(r"//.*", "", text))
    raise FileNotFoundError(f"the shader {name} is missing from this installation; reinstall wavefield")
