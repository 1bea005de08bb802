"""What `render` returns: a path, which a notebook shows."""

import base64
import pickle
import re
from pathlib import Path

import pytest
from IPython.core.formatters import DisplayFormatter

import wavefield as wf
from wavefield.graphics.film import inline

pytestmark = pytest.mark.usefixtures("opengl")


def rendered(path):
    return wf.render("regular", path, view="section", size=(64, 36), duration=0.1)


def shown(thing):
    return DisplayFormatter().format(thing)[0]


@pytest.mark.parametrize(("name", "tag", "media"), [("a.mp4", "video", "video/mp4"), ("a.GIF", "img", "image/gif")])
def test_a_film_shows_inline(tmp_path, name, tag, media):
    content = re.fullmatch(
        rf'<{tag} .*src="data:{media};base64,(.*)">.*', shown(rendered(tmp_path / name))["text/html"]
    )
    assert base64.b64decode(content[1]) == (tmp_path / name).read_bytes()


def test_a_picture_shows_inline_and_is_still_a_path(tmp_path, monkeypatch):
    path, plain = rendered(tmp_path / "a.png"), tmp_path / "a.png"
    assert base64.b64decode(shown(path)["image/png"]) == plain.read_bytes()
    assert isinstance(path, Path) and {path, pickle.loads(pickle.dumps(path))} == {plain} and repr(path) == repr(plain)
    assert list(shown(path.parent)) == list(shown(path.with_name("absent.png"))) == ["text/plain"]
    monkeypatch.setattr(inline, "_LARGEST_INLINE", 10)
    assert "too large" in shown(path).pop("text/plain") and len(shown(path)) == 1
