"""Dark, light and transparent backgrounds."""

from itertools import combinations

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image
from support import random_sea

import wavefield as wf
from wavefield.graphics.drawing.colours import BACKDROP, INK, MUTED, PROBE, SAND
from wavefield.graphics.drawing.context import offscreen_context
from wavefield.graphics.drawing.lettering import width_of
from wavefield.graphics.drawing.picture import Layer, Picture
from wavefield.graphics.drawing.sketch import Sketch
from wavefield.graphics.views.choice import make_view
from wavefield.options.view import VIEWS, ViewSettings

pytestmark = pytest.mark.usefixtures("opengl")

SIZE = (482, 274)


def draw(picture, supersampling=2):
    from wavefield.graphics.drawing.painter import offscreen_painter

    with offscreen_context():
        return offscreen_painter().pixels(picture, supersampling).astype(float)


def lay_over(frame, colour):
    opacity = frame[..., 3:] / 255
    return frame[..., :3] * opacity + (1 - opacity) * 255 * np.array(colour[:3])


@pytest.mark.parametrize("view", VIEWS)
def test_a_transparent_picture_laid_on_a_page_is_the_picture_on_that_page(view):
    planned = make_view(random_sea(), ViewSettings(view=view), "", 0.49)
    clear, light, dark = (
        draw(planned.picture(ViewSettings(view=view, labels=False, orbits=False, background=name), SIZE))
        for name in ("transparent", "light", "dark")
    )
    assert (light[..., 3] == 255).all() and (dark[..., 3] == 255).all()
    assert clear[..., 3].max() == 255 and ((clear[..., 3] > 30) & (clear[..., 3] < 225)).sum() > 30
    if view in ("ocean", "underwater"):  # only the sky goes
        assert clear[0, SIZE[0] // 2, 3] < 80 and (clear[-60:, :, 3] == 255).all()
        np.testing.assert_allclose(clear[-60:], dark[-60:], atol=1)
        return
    assert clear[0, 0, 3] == 0 and (light[0, 0] == 255).all()
    for page, colour in ((light, (1, 1, 1)), (dark, BACKDROP)):
        # Only the inks differ; a fringe would run all round the water.
        assert (np.abs(lay_over(clear, colour) - page[..., :3]).max(axis=-1) > 6).mean() < 0.004


def measure_contrast(one, other):
    low, high = sorted((np.asarray(colour[:3]) / 255) ** 2.2 @ [0.2126, 0.7152, 0.0722] for colour in (one, other))
    return (high + 0.05) / (low + 0.05)


@pytest.mark.parametrize("background", ["light", "transparent"])
def test_inks_suit_what_lies_under_them_and_paints_stay(background):
    corners = np.array([[-1, -1, 0], [0, -1, 0], [-1, 1, 0], [0, 1, 0]])  # the left half is water
    attributes = {"a_position": corners, "a_colour": np.tile([0, 0.1, 0.2, 1], (4, 1))}
    water = Layer(("solid.vert", "solid.frag"), attributes, {"u_camera": np.eye(4)}, mode="triangle_strip")
    eraser, sketch, colours = Sketch(1, erases=True), Sketch(1), (INK, MUTED, PROBE, SAND)
    eraser.box(0, 0, 20, 50, INK)
    for row, colour in enumerate(colours):
        sketch.box(0, 10 * row, 100, 10 * row + 10, colour)
    frame = draw(Picture((100, 50), [water], [eraser, sketch], background))
    erased, wet, page = frame[5::10, [10, 35, 75]].swapaxes(0, 1)
    np.testing.assert_allclose(wet[:4], 255 * np.array(colours), atol=1)
    np.testing.assert_array_equal(erased, page)
    np.testing.assert_array_equal(page[3], wet[3])
    for ink in page[:3]:
        assert measure_contrast(ink, (255, 255, 255)) > 3
        assert background == "light" or measure_contrast(ink, (0, 0, 0)) > 3


def test_png_and_webm_keep_the_opacity_and_other_files_refuse_it(tmp_path):
    sea = wf.Sea.regular(height=2, period=4)
    film = {"view": "section", "size": (322, 182), "duration": 0.2, "fps": 10, "background": "transparent"}
    drawn = np.array(list(wf.frames(sea, **film)))
    assert drawn.shape == (2, 182, 322, 4)
    np.testing.assert_array_equal(Image.open(wf.render(sea, tmp_path / "a.png", **film)), drawn[0])
    wf.render(sea, tmp_path / "a%d.png", **film)
    np.testing.assert_array_equal(Image.open(tmp_path / "a1.png"), drawn[1])
    video = str(wf.render(sea, tmp_path / "a.webm", **film))
    _, *read = imageio_ffmpeg.read_frames(video, "rgba", bits_per_pixel=32, input_params=["-c:v", "libvpx-vp9"])
    read = np.frombuffer(b"".join(read), np.uint8).reshape(drawn.shape).astype(float)
    assert np.abs(read[..., 3] - drawn[..., 3]).mean() < 1
    assert np.abs(lay_over(read, (1, 1, 1)) - lay_over(drawn, (1, 1, 1))).mean() < 4
    for name in ("a.mp4", "a.gif"):
        with pytest.raises(wf.InputError, match="cannot hold a transparent background"):
            wf.render(sea, tmp_path / name, **film)
    assert next(wf.frames(sea, **film | {"background": "light"})).shape == (182, 322, 3)


@pytest.mark.parametrize("size", [(640, 360), (960, 540), (1280, 720)])
def test_no_words_run_into_each_other(size):
    wave, settings = wf.Sea.regular(height=2, period=6, depth=12), ViewSettings(view="section")
    for sea in (wave.steep(), wave.with_current(wf.Current(1)).second_order()):
        picture = make_view(sea, settings, "", 0.49).picture(settings, size)
        labels = [label for sketch in picture.sketches for label in sketch.labels if len(label[0].text) > 1]
        for (one, x, y, _), (other, left, middle, _) in combinations(labels, 2):
            is_beside = x + width_of(one) <= left or left + width_of(other) <= x
            assert is_beside or abs(y - middle) >= 0.45 * (one.size + other.size), (one.text, other.text)


def test_a_zoomed_slab_fades_right_out_towards_dark_inks():
    close = {"size": (640, 360), "zoom": 3, "background": "transparent", "quality": "low", "title": ""}
    frame = next(wf.frames(wf.Sea.regular(height=2, period=6), **close))
    assert frame[0, :, 3].max() == 0 and (frame[180, :, 3] == 255).all()


def test_the_header_follows_a_sea_that_changes():
    calm, gale = (wf.jonswap(hs=hs, tp=9) for hs in (0, 6))
    sea, settings = wf.Sea.from_spectra([0, 100], [calm, gale], components=64), ViewSettings(view="section")
    view = make_view(sea, settings, "", 0.49)
    period = 2 * np.pi / np.average(sea.omega, weights=sea.at(25).amplitude ** 2)
    for time, figures in ((0, ["0.00 m", "none"]), (25, ["3.00 m", f"{period:.1f} s"])):
        readout = view.picture(settings.at(time), SIZE).sketches[-1]
        assert [words.text for words, *_ in readout.labels[1:3]] == figures
