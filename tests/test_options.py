"""One declaration gives an option's keyword, flag, scene key and check."""

import inspect
from typing import Annotated, TypedDict

import pytest
from cyclopts import App, Group

import wavefield as wf
from wavefield.cli.flags import make_flag, make_flag_set
from wavefield.options.declaration import Option, flag_of, read_options
from wavefield.options.sea import SEA_OPTIONS
from wavefield.options.view import SETTINGS, Pair


class NewOptions(TypedDict, total=False):
    wall_x: Annotated[float | None, Option("Where a wall stands.", bounds={"least": 0})]
    breaking: Annotated[bool | None, Option("Whether the waves break.")]
    eye: Annotated[Pair | None, Option("X,Y,Z of the camera.", count=3, signed=True)]


def test_a_declaration_is_enough_for_a_flag_and_a_check():
    options = read_options(NewOptions)
    flag_set = make_flag_set("Flags", [make_flag(option, Group("New")) for option in options.values()])
    app = App(result_action="return_value")

    @app.default
    def command(*, given: flag_set | None = None):
        return vars(given)

    given = app(["--wall-x", "2", "--no-breaking", "--eye", "-1,2,3"], exit_on_error=False)
    assert given == {"wall_x": 2.0, "breaking": False, "eye": "-1,2,3"}
    assert options["eye"].check([-1, 2, 3]) == (-1.0, 2.0, 3.0)
    for name, value, rule in [("wall_x", -1, "at least 0"), ("breaking", 1, "true or false"), ("eye", [1], "three")]:
        with pytest.raises(wf.InputError, match=f"{name} must be {rule}"):
            options[name].check(value)


@pytest.mark.parametrize(
    ("function", "options"), [(wf.load, SEA_OPTIONS), (wf.view, SETTINGS), (wf.render, SETTINGS), (wf.frames, SETTINGS)]
)
def test_help_shows_each_keyword(function, options):
    parameters = inspect.signature(function).parameters
    assert all(parameters[name].default is None for name in options)


def test_load_refuses_an_unknown_keyword_as_any_function_does():
    with pytest.raises(TypeError, match="unexpected keyword argument 'sead'"):
        wf.load("sea", sead=1)


def test_every_setting_but_pan_is_a_flag(cli):
    shown = cli("render", "--help").out
    assert [name for name in SETTINGS if f"{flag_of(name)} " not in shown] == ["pan"]


def test_no_setting_is_added_to_a_released_version_of_scenes():
    versions = [setting.scene_version for setting in SETTINGS.values()]
    assert [versions.count(version) for version in (1, 2, 3)] == [16, 9, 1]


@pytest.mark.parametrize(
    ("command", "flag"),
    [
        ("info", "--order"),
        ("info", "--seed"),
        ("info", "--components"),
        ("sample", "--pixels"),
        ("render", "--particles"),
    ],
)
def test_a_flag_for_a_whole_number_refuses_a_fraction(cli, tmp_path, command, flag):
    result = cli(command, "sea", flag, "1.5", *["-o", tmp_path / "out"] * (command != "info"))
    assert result.status == 2 and f"{flag}: it must be a whole number; got 1.5" in result.err


def test_a_whole_number_may_have_a_decimal_point(cli, tmp_path):
    assert cli("export", "sea", "--seed", "2.0", "--components", "1e1", "-o", tmp_path / "sea.csv").status == 0
    assert wf.load(tmp_path / "sea.csv") == wf.load("sea", seed=2.0, components=10.0, order=1.0)
    for name in ("order", "seed", "components"):
        (tmp_path / "sea.toml").write_text(f"{name} = 1.5\n[spectrum]\nhs = 1\ntp = 8\n")
        for source, options in (("sea", {name: 1.5}), (tmp_path / "sea.toml", {})):
            with pytest.raises(wf.InputError, match=f"{name} must be a whole number"):
                wf.load(source, **options)
