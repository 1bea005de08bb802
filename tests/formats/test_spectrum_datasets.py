"""Spectra in NetCDF and xarray. Every layout holds one sea, from 240°, written as its own program would write it."""

import logging
import math

import netCDF4
import numpy as np
import pytest
import xarray as xr
from sample_files import DENSITY, FREQUENCY, HS

import wavefield as wf
from wavefield.base import netcdf_paths
from wavefield.formats.load import open_source
from wavefield.formats.spectra import dataset
from wavefield.formats.spectra.library import _import_wavespectra

ANGLES = np.arange(0.0, 360, 30)
OMEGA = 2 * np.pi * FREQUENCY
FROM, TO = "sea_surface_wave_from_direction", "sea_surface_wave_to_direction"
CF_DENSITY = "sea_surface_wave_variance_spectral_density"
NOON = np.datetime64("2021-03-05T12:00", "ns")


def per_radian(peak):
    return np.outer(DENSITY, peak == ANGLES) / math.radians(30)


def table(name="S", units="m2 s rad-1", peak=240, scale=1, **direction):
    coords = {"frequency": FREQUENCY, "direction": ("direction", ANGLES, direction)}
    return xr.Dataset({name: (("frequency", "direction"), scale * per_radian(peak), {"units": units})}, coords)


def bands(name="S", units="m2 s", **others):
    """Each of `others` is a value for every band, or that and its attributes."""
    pairs = {key: value if isinstance(value, tuple) else (value, {}) for key, value in others.items()}
    variables = {key: ("frequency", np.full(3, value), attrs) for key, (value, attrs) in pairs.items()}
    density = ("frequency", DENSITY, {"units": units, "standard_name": CF_DENSITY})
    return xr.Dataset({name: density, **variables}, {"frequency": FREQUENCY})


def fourier(angle, pattern):
    first, second = 0.8 * np.exp(1j * np.radians(angle)), 0.5 * np.exp(2j * np.radians(angle))
    parts = {"a1": first.real, "b1": first.imag, "a2": second.real, "b2": second.imag}
    return {pattern(name): value for name, value in parts.items()}


def swan(convention, peak, label):
    data = table("density", peak=peak).assign_attrs(Directional_convention=convention)
    attrs = {"units": "radians", "standard_name": label, "mdc": 12}
    return data.assign_coords(direction=("direction", np.radians(ANGLES), attrs))


def packed_swan():
    data = swan("nautical", 240, FROM)
    scale = data.density.values[0].max() / 999  # 999 is a count like any other
    counts = (data.density / scale).round().astype("int16")
    return data.assign(density=counts.assign_attrs(units="m2 s rad-1", note="multiply with scale_density")).assign(
        scale_density=scale
    )


def ecmwf(frequencies, directions, lowest=0.03453):
    """All of the energy is in the tenth band, and goes to the second sector."""
    width = lowest * (1.1**10 - 1.1**8) / 2
    values = np.full((directions, frequencies), np.nan)
    values[1, 9] = np.log10(0.25 / width / (2 * np.pi / directions))
    coords = {"directionNumber": np.arange(directions) + 1, "frequencyNumber": np.arange(frequencies) + 1}
    return xr.DataArray(values, coords, name="d2fd", attrs={"units": "m**2 s radian**-1"}).to_dataset()


def opened(source, **options):
    return open_source(source, depth=50, components=8, **options)


STATED = {
    "from": table(standard_name=FROM),
    "to": table(peak=60, standard_name=TO),
    "in words": table(peak=60, long_name="direction waves are going to, clockwise from north"),
    "heading": table(peak=30, long_name="direction of travel, counter-clockwise from east"),
    "other axis names": table(standard_name=FROM)
    .assign_coords(frequency=("frequency", FREQUENCY, {"units": "1/s"}))
    .rename(frequency="band", direction="sector"),
    "SWAN nautical": swan("nautical", 240, FROM),
    "SWAN Cartesian": swan("cartesian", 30, TO),
    "SWAN packed": packed_swan(),
    "SWAN 1-D": bands("energy_1d", theta_1d=30, spread_1d=20).assign_attrs(Directional_convention="cartesian"),
    "WWM": xr.Dataset(
        {
            "AC": (("ndir", "nfreq"), per_radian(30).T / (2 * np.pi * OMEGA), {"units": "unk"}),
            "spsig": ("nfreq", OMEGA),
            "spdir": ("ndir", np.radians(ANGLES)),
        }
    ),
    "WAVEWATCH III 1-D": bands("f", th1m=240, sth1m=20).drop_attrs(),
    "CDIP": bands(
        "waveEnergyDensity", "meter^2 second", **fourier(240, lambda name: f"wave{name.upper()}Value")
    ).rename(frequency="waveFrequency"),
    "Sofar": bands("variance_density", **fourier(30, str)).drop_attrs(),
    "CF 1-D": bands(D=(240, {"standard_name": FROM}), W=(20, {"standard_name": "sea_surface_wave_directional_spread"})),
    "moments in no known frame, and a mean": bands(mean_dir=(60, {"standard_name": TO}), **fourier(123, str)),
}


@pytest.mark.parametrize("layout", STATED)
def test_what_a_file_states_is_read_with_no_warning(tmp_path, layout):
    STATED[layout].to_netcdf(tmp_path / "a.nc")
    source = opened(tmp_path / "a.nc")
    assert (source.spectrum.hs, source.spectrum.coming_from) == pytest.approx((HS, 240), rel=1e-4)
    assert not source.assumed


@pytest.mark.parametrize("layout", ["CDIP", "Sofar"])
def test_second_moments_are_turned_with_the_first(layout):
    heading = np.arange(0.0, 360, 2)
    shares = wf.read_spectrum(STATED[layout]).density(0.2, heading)
    second = np.average(np.exp(2j * np.radians(heading)), weights=shares)
    assert second == pytest.approx(0.5 * np.exp(2j * np.radians(30)), abs=2e-3)


@pytest.mark.parametrize(
    ("units", "scale"),
    [
        ("m**2 s radian**-1", 1),
        ("m2s/rad", 1),
        ("m²·Hz⁻¹·rad⁻¹", 1),
        ("m^{2}.s.degree^{-1}", math.radians(1)),
        ("(meter * meter)/(Hz degree)", math.radians(1)),
        ("meters squared per hertz per degree", math.radians(1)),
        ("cm^2/Hz/deg", 1e4 * math.radians(1)),
        ("ft2 s rad-1", 0.3048**-2),
        ("m2 s rad-2", 1 / (2 * np.pi)),
        ("m2/(rad/s)/deg", math.radians(1) / (2 * np.pi)),
    ],
)
def test_units_however_they_are_spelled(units, scale):
    assert wf.read_spectrum(table(units=units, scale=scale, standard_name=FROM)).hs == pytest.approx(HS)


@pytest.mark.parametrize(
    ("units", "scale", "doubts"),
    [("m2/Hz", 1, set()), ("m2 s rad-1", 2 * np.pi, set()), ("m2 s", 2 * np.pi, {"units"})],
)
def test_a_density_against_angular_frequency(units, scale, doubts):
    array = xr.DataArray(DENSITY / scale, {"omega": OMEGA}, name="S", attrs={"units": units})
    source = opened(array, heading=0, spread=20)
    assert (source.spectrum.hs, source.spectrum.tp) == pytest.approx((HS, 5))
    assert set(source.assumed) == doubts


@pytest.mark.parametrize(
    ("source", "doubts"),
    [
        (table(), {"heading": "--coming-from 60.0"}),
        (table("SPEC", "m**2 s", peak=60).rename(frequency="freq").SPEC, {"heading": "go to", "hs": "7.57 times"}),
        (table(units="m2 s", scale=math.radians(1), standard_name=FROM), {"hs": "per degree"}),
        (table(standard_name=FROM).assign(other=1.0), {"variable": "that S is"}),
        (table(standard_name=FROM).assign(swell=lambda data: data.S), {"variable": "to read 'swell'"}),
        (bands(**fourier(30, str)), {"heading": "counter-clockwise from east"}),
        (bands(mean_dir=240), {"heading": "come from", "spread": "25°"}),
        (bands().assign(dm=240), {"heading": "one mean direction", "spread": "25°"}),
        (bands("efth", "m2 s rad-1", th1m=240, sth1m=20), {"hs": "summed"}),
    ],
    ids=range(9),
)
def test_what_a_file_leaves_unsaid_is_assumed_aloud(caplog, source, doubts):
    result = opened(source)
    assert (result.spectrum.hs, result.spectrum.coming_from) == pytest.approx((HS, 240))
    assert result.assumed.keys() == doubts.keys()
    wf.read_spectrum(source)
    warned = " ".join(text for _, level, text in caplog.record_tuples if level == logging.WARNING)
    assert all(words in warned for words in doubts.values())


def test_the_advice_gives_the_other_convention():
    source = opened(table(), coming_from=60)
    assert source.spectrum.coming_from == pytest.approx(wf.read_spectrum(table(standard_name=TO)).coming_from)
    assert not source.assumed


@pytest.mark.parametrize(
    ("name", "value", "attrs", "warning"),
    [
        ("hs", 3.3, {}, None),
        ("HS", 316, {"units": "cm"}, None),
        ("hs", -999, {}, None),
        ("H", 2, {"standard_name": "sea_surface_wave_significant_height"}, "an Hs of 2 m"),
        ("dir", 60, {"standard_name": "wind_from_direction"}, None),
        ("D", 65, {"standard_name": TO}, None),
        ("D", 60, {"standard_name": FROM}, "from 60°"),
        ("D", 60, {"standard_name": FROM, "long_name": "peak wave direction"}, None),
    ],
)
def test_a_files_own_figures_are_compared(name, value, attrs, warning):
    source = opened(table("efth", standard_name=FROM).assign({name: ((), value, attrs)}))
    assert [warning in text for text in source.assumed.values()] == [True] * bool(warning)
    assert (source.spectrum.hs, source.spectrum.coming_from) == pytest.approx((HS, 240))


@pytest.mark.parametrize(
    ("attrs", "spread"),
    [({"units": "degree"}, 12), ({}, math.degrees(math.sqrt(2 / 13)))],
)
def test_swans_spread_is_in_degrees_where_its_units_say_so(attrs, spread):
    data = bands(th1m=240, spread_1d=(12, {"long_name": "s in cos(theta/2)^2s", **attrs}))
    assert wf.read_spectrum(data).spread == pytest.approx(spread)


def test_wwms_directions_are_known_after_wavespectra():
    raw = STATED["WWM"].rename(spsig="SPSIG", spdir="SPDIR").expand_dims("ocean_time").expand_dims("nbstation")
    raw = raw.assign(SPSIG=("nfreq", OMEGA), SPDIR=("ndir", np.radians(ANGLES), {"units": "list of wave directions"}))
    converted = _import_wavespectra().read_dataset(
        raw.assign(dict.fromkeys(("lon", "lat", "DEP"), ("nbstation", [30.0])))
    )
    spectrum = wf.read_spectrum(converted)
    assert (spectrum.hs, spectrum.coming_from) == pytest.approx((HS, 240))


def test_swans_cartesian_axis_is_known_without_its_dataset():
    assert wf.read_spectrum(STATED["SWAN Cartesian"].density).coming_from == pytest.approx(240)


@pytest.mark.parametrize(
    ("frequencies", "directions", "lowest", "doubts"),
    [(36, 36, 0.03453, set()), (30, 24, 0.03453, set()), (25, 12, 0.04177, set()), (20, 36, 0.03453, {"grid"})],
)
def test_ecmwfs_numbered_grids(frequencies, directions, lowest, doubts):
    source = opened(ecmwf(frequencies, directions, lowest))
    expected = (2, 1 / (lowest * 1.1**9), 180 + 1.5 * 360 / directions)
    assert (source.spectrum.hs, source.spectrum.tp, source.spectrum.coming_from) == pytest.approx(expected)
    assert set(source.assumed) == doubts


@pytest.mark.parametrize("starts", [0, 1, 2])
@pytest.mark.parametrize("valid_time", [True, False])
def test_forecast_steps_are_records(tmp_path, starts, valid_time):
    step = xr.DataArray(np.array([0, 6, 12], "m8[h]").astype("m8[ns]"), dims="step")
    data = (ecmwf(30, 24) + 2 * np.log10(xr.DataArray([1, 1.5, 2], {"step": step}))).assign_coords(time=NOON)
    if starts:
        data = data.drop_vars("time").expand_dims(time=NOON + np.arange(starts) * np.timedelta64(1, "D"))
    (data.assign_coords(valid_time=data.time + data.step) if valid_time else data).to_netcdf(tmp_path / "a.nc")
    records = ("2021-03-05T12:00", "2021-03-05T18:00", "2021-03-06T00:00")
    assert [wf.read_spectrum(tmp_path / "a.nc", record=time).hs for time in records] == pytest.approx([2, 3, 4])
    assert "site" not in opened(tmp_path / "a.nc").assumed


def test_drifters_with_unset_times(tmp_path):
    seconds = (("buoy", "obs"), [[0, 9.97e36], [60, 3600]], {"units": "seconds since 2021-03-05"})
    data = (bands() * xr.DataArray([[1, np.nan], [0.5, 0.25]], dims=("buoy", "obs"))).assign(time=seconds)
    data.rename(S="ef").to_netcdf(tmp_path / "a.nc")
    source = opened(tmp_path / "a.nc")
    assert source.spectrum.hs == pytest.approx(HS / 2) and "2021-03-05T01:00" in source.name
    assert "buoy 1, obs 1" in source.assumed["series"]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (xr.Dataset({"swh": ("time", [1.0, 2.0])}), "bulk parameters such as swh.*--hs"),
        (xr.Dataset({"eta": ("time", [1.0, 2.0])}), r"elevations \(eta\).*CSV"),
        (xr.Dataset({"spectrum": ("k", [1.0, 2.0])}, {"k": [0.1, 0.2]}), "by wavenumber"),
        (xr.Dataset({"added_mass": ("k", [1.0, 2.0])}, {"k": [0.1, 0.2]}), "no wave spectrum"),
        (xr.Dataset(), "in a group"),
        (xr.Dataset({"sst": ("time", [1.0, 2.0])}), "no wave spectrum.*sst"),
        (table(units="Pa2/Hz/deg"), "no variance density"),
        (table(units="(m/s)^2/Hz/deg"), "no variance density"),
        (table().assign_coords(frequency=[1, 2, 3]), "whole numbers"),
        (table().assign_coords(frequency=("frequency", [10.5, 5, 3], {"units": "s"})), "units Hz"),
        (table("efth").drop_vars("direction"), "direction has no values"),
        (table(long_name="counter-clockwise from north"), "compass directions"),
        (packed_swan().density, "multiplied by scale_density"),
        (ecmwf(30, 24).isel(directionNumber=slice(1, 9)), "only some"),
        (10 ** ecmwf(30, 24).fillna(-9), "logarithm"),
    ],
    ids=range(15),
)
def test_what_is_not_read_is_named(source, message):
    with pytest.raises(wf.InputError, match=message):
        wf.read_spectrum(source)


@pytest.mark.parametrize(("dim", "message"), [("time", "records"), ("station", "sites"), ("direction", "directions")])
def test_a_huge_dimension_is_refused_unread(tmp_path, dim, message):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        for name, size in {"frequency": 3, dim: 30_000_000}.items():
            file.createDimension(name, size)
            file.createVariable(name, "f4", name, zlib=True)
        file["frequency"][:] = FREQUENCY
        file.createVariable("S", "f4", (dim, "frequency"), zlib=True).standard_name = CF_DENSITY
    with pytest.raises(wf.InputError, match=f"30,000,000 {message}"):
        wf.read_spectrum(tmp_path / "a.nc")


@pytest.mark.parametrize("block", [20, 200, 2000])
def test_a_grid_is_searched_in_blocks_of_any_size(monkeypatch, block):
    monkeypatch.setattr(dataset, "_BLOCK_VALUES", block)
    grid = bands().S.expand_dims(y=np.arange(3), x=np.arange(30)).transpose("y", "frequency", "x")
    assert "site 71," in opened(grid.where((grid.y == 2) & (grid.x >= 11))).assumed["site"]


def test_a_path_outside_ascii_is_not_given_to_netcdf4_on_windows(tmp_path, monkeypatch):
    STATED["from"].to_netcdf(path := tmp_path / "bølger.nc")
    names, open_dataset = [], xr.open_dataset
    monkeypatch.setattr(netcdf_paths, "_ASCII_ONLY", True)
    monkeypatch.setattr(xr, "open_dataset", lambda name, **options: names.append(name) or open_dataset(name, **options))
    assert wf.read_spectrum(path).hs == pytest.approx(HS)
    assert [str(name).isascii() for name in names] == [True]
