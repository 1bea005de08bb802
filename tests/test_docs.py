"""The manual's examples run, and its links and tables agree with the product."""

import re
import shlex

import jax
import pytest
from support import ROOT

import wavefield as wf
from wavefield.graphics import api
from wavefield.graphics.live.overlay import HELP

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.fixture
def briefly(opengl, tmp_path, monkeypatch):
    """An empty folder, where a window gives way to one frame and a video is cut short."""
    render = api.render
    for owner in (wf, api):
        monkeypatch.setattr(
            owner, "render", lambda *both, **rest: render(*both, **rest | {"duration": 0.1, "loop": False})
        )
        monkeypatch.setattr(
            owner,
            "view",
            lambda sea, panel=True, fullscreen=False, **rest: next(wf.frames(sea, **rest | {"quality": "low"})),
        )
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.stem)
def test_python_examples_run(page, briefly):
    names = {}
    with jax.numpy_rank_promotion("allow"):
        for block in blocks(page, "python"):
            exec(compile(block, page.name, "exec"), names)
    assert names["wf"] is wf


@pytest.mark.parametrize("name", ["README.md", "docs/command-line.md", "docs/export.md", "docs/viewer.md"])
def test_command_examples_run(name, briefly, cli):
    lines = [
        line for block in blocks(ROOT / name, "sh") for line in block.splitlines() if line.startswith("wavefield ")
    ]
    assert lines
    for line in lines:
        done = cli(*shlex.split(line, comments=True)[1:])
        assert done.status == 0, (line, done.err)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_manual_has_every_public_name_and_control():
    python, live = ((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("python.md", "live.md"))
    assert [name for name in wf.__all__ if not re.search(rf"(`|wf\.){name}\b", python)] == []
    assert [meaning for _, meaning in HELP if meaning not in live] == []


def test_the_readme_animation_is_light():
    assert 1e5 < (ROOT / "docs/images/cloud.webp").stat().st_size < 3e6
