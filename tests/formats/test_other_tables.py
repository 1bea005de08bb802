"""Other programs' tables and other layouts: each is read, with what was assumed, or else named for what it is."""

import datetime as dt
import io
import logging
import math
import zipfile

import numpy as np
import openpyxl
import pytest
import sample_files as files
from sample_files import HS, written
from scipy.io import savemat

import wavefield as wf
from wavefield.formats import text
from wavefield.formats.load import open_source
from wavefield.formats.points import read_points
from wavefield.seas.sea import summary_of

ROWS = list(zip(files.FREQUENCY, files.DENSITY, strict=True))
TIME = np.arange(40) / 2
ETA = np.round(0.2 * np.cos(2 * np.pi * TIME / 5), 3)


def lines(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def matlab(**variables):
    savemat(content := io.BytesIO(), variables, do_compression=True)
    return content.getvalue()


def warnings_of(caplog, path, **options):
    caplog.clear()
    sea = wf.load(path, **options)
    return sea, "\n".join(message for _, level, message in caplog.record_tuples if level == logging.WARNING)


@pytest.mark.parametrize("header", ["omega (rad/s),S (m^2 s)", "frequency (rad/s),S (m2s)", "omega,S (m2 s)"])
def test_against_omega_a_density_is_per_radian_a_second(tmp_path, caplog, header):
    path = written(tmp_path, "a.csv", header + "\n" + lines((f * math.tau, s / math.tau) for f, s in ROWS))
    sea, said = warnings_of(caplog, path)
    assert sea.hs == pytest.approx(HS) and "per rad/s" in said


def test_a_table_that_states_everything_gives_no_warning(tmp_path, caplog):
    wf.export(wf.load("crossing"), tmp_path / "sea.csv")
    assert warnings_of(caplog, tmp_path / "sea.csv")[1] == ""


@pytest.mark.parametrize(
    ("header", "phase", "warned"),
    [("a,f,phase", 6, True), ("a,f,phase (rad)", 343.7747, False), ("Phases in radians\na,f,phase", 343.7747, False)],
)
def test_phases_that_look_like_radians(tmp_path, caplog, header, phase, warned):
    path = written(tmp_path, "a.csv", header + "\n" + lines((0.1, 0.1 + n / 100, n) for n in range(7)))
    sea, said = warnings_of(caplog, path)
    assert sea.phase[-1] == pytest.approx(phase) and ("within 2π" in said) == warned


def test_a_spectrums_phases_are_used_or_said_to_be_unread(tmp_path, caplog):
    path = written(tmp_path, "a.csv", "f,S,phase (rad)\n" + lines((f, s / 100, n) for n, (f, s) in enumerate(ROWS)))
    sea = wf.load(path)
    assert sea.amplitude == pytest.approx(np.sqrt(2 * 0.1 * np.array(files.DENSITY) / 100))
    assert sea.phase == pytest.approx(np.degrees([0, 1, 2]))
    drawn, said = warnings_of(caplog, path, seed=1)
    assert drawn == wf.read_spectrum(path).realize(seed=1) and "left unread: 'phase (rad)'" in said


def test_the_first_line_makes_a_comp_file_one_of_bladeds(tmp_path):
    content = "source: SEAFileGenerator.exe, two\nduration: 100\nfunit: Hz\ndunit: rad\ndconv: cart\ncomponents:\n"
    content += "0.1,1,0.5,1\n0.2,0.5,-0.5,2\n"
    for name in ("a.Comp", "a.SEA"):
        sea = wf.load(written(tmp_path, name, content))
        expected = [[1, 0.5], [0.2 * np.pi, 0.4 * np.pi], np.degrees([0.5, -0.5]), np.degrees([1, 2])]
        np.testing.assert_allclose([sea.amplitude, sea.omega, sea.heading, sea.phase], expected)
    with pytest.raises(wf.InputError, match="dconv: naut"):
        wf.load(written(tmp_path, "a.Comp", content.replace("cart", "naut")))


@pytest.mark.parametrize(
    ("corner", "heading", "assumed"),
    [("frequency", 30, True), ("", 30, True), ("f (Hz)\\coming_from", 30, False), ("f/heading", 240, False)],
)
@pytest.mark.parametrize("transposed", [False, True])
def test_a_matrix_by_frequency_and_direction(tmp_path, caplog, corner, heading, assumed, transposed):
    rows = [[corner, 60, 150, 240, 330], *([f, 0, 0, s / 90, 0] for f, s in ROWS)]
    spectrum = wf.read_spectrum(written(tmp_path, "a.csv", lines(zip(*rows, strict=True) if transposed else rows)))
    assert (spectrum.hs, spectrum.tp, spectrum.heading) == pytest.approx((HS, 5, heading))
    assert ("come from, by the compass" in caplog.text) == assumed


def test_a_row_for_each_time_with_spotters_moments_beside_it(tmp_path):
    def table(name, *records):
        header = "# year,month,day,hour,min,sec,milisec,dof,0.1,0.2,0.3\n"
        return written(tmp_path, name, header + lines((2021, 3, 5, n, 0, 0, 0, 60, *r) for n, r in enumerate(records)))

    path = table("Szz.csv", files.DENSITY, np.divide(files.DENSITY, 4))
    assert wf.read_spectrum(path).hs == pytest.approx(HS / 2)
    for name, moment in {"a1": 0, "b1": -0.8, "a2": -0.5, "b2": 0}.items():
        with pytest.raises(wf.InputError, match=r"open the Szz\.csv"):
            wf.load(table(f"{name}.csv", [moment] * 3, [-moment] * 3))
    spectrum = wf.read_spectrum(path, record="2021-03-05T00:00")
    assert (spectrum.hs, spectrum.heading) == pytest.approx((HS, 270), abs=0.01)


@pytest.mark.parametrize("count", [2, 4])
def test_directional_moments(tmp_path, caplog, count):
    moments = [0.9 * math.cos(0.5), 0.9 * math.sin(0.5), 0.7 * math.cos(1), 0.7 * math.sin(1)][:count]
    header = ["f", "S", "a1", "b1", "a2", "b2"][: 2 + count]
    spectrum = wf.read_spectrum(written(tmp_path, "a.csv", lines([header, *([*row, *moments] for row in ROWS)])))
    assert (spectrum.hs, spectrum.heading, spectrum.spread) == pytest.approx((HS, 28.65, 25.62), abs=0.1)
    assert "moments of the heading" in caplog.text


@pytest.mark.parametrize(
    ("title", "disagrees"),
    [(f"Hs = {HS:.2f} m", False), ("Hs = 1 m", True), ("Mean direction: 203", False), ("Coming from: 20", True)],
)
def test_a_title_is_compared_with_the_spectrum(tmp_path, caplog, title, disagrees):
    assert (
        "its title" in warnings_of(caplog, written(tmp_path, "a.csv", f"{title}\n{files.SPECTRUM}"))[1]
    ) == disagrees


def test_a_workbook(tmp_path, caplog):
    stamps = [dt.datetime(2021, 3, 5) + dt.timedelta(seconds=t) for t in TIME]
    rows = [["Run 3"], [], ["Time", "Elevation (m)"], *zip(stamps, ETA, strict=True)]
    path = written(tmp_path, "a.xlsx", workbook(About=[["Gain", 2]], Waves=[[None, *row] for row in rows]))
    sea, said = warnings_of(caplog, path)
    assert sea == wf.Sea.from_record(TIME, ETA) and "read sheet 'Waves'" in said and "not 'About'" in said
    points, names = read_points(written(tmp_path, "p.xlsx", workbook(P=[["name", *"xyz"], ["Bow, port", 1.5, 2, -3]])))
    assert (points.tolist(), names) == ([[1.5, 2, -3]], ["Bow, port"])


@pytest.mark.parametrize(
    ("variables", "options"),
    [
        ({"etaData": np.column_stack([TIME, ETA])}, {}),
        ({"anything": np.vstack([TIME, ETA])}, {}),
        ({"t": TIME, "eta": ETA, "remark": "calm", "gains": [1, 2]}, {}),
        ({"run": {"time": TIME, "WG": np.column_stack([-ETA, ETA])}}, {"column": "WG2"}),
        ({"eta": ETA, "fs": 2}, {}),
    ],
)
def test_matlab_records(tmp_path, variables, options):
    sea = wf.load(written(tmp_path, "a.mat", matlab(depth=12, **variables)), **options)
    assert sea == wf.Sea.from_record(TIME, ETA, depth=12)


def test_wec_sims_spectrum(tmp_path):
    rows = np.column_stack([files.FREQUENCY, np.divide(files.DENSITY, 100), [1, 2, 3]])
    assert wf.read_spectrum(written(tmp_path, "a.mat", matlab(spectrumData=rows[:, :2]))).hs == pytest.approx(HS / 10)
    sea = wf.load(written(tmp_path, "a.mat", matlab(spectrumData=rows)))
    assert (sea.hs, *np.radians(sea.phase)) == pytest.approx((HS / 10, 1, 2, 3))


def test_files_that_expand_hugely_are_refused(tmp_path, monkeypatch):
    with pytest.raises(wf.InputError, match="2,000,001 rows"):
        wf.load(written(tmp_path, "a.mat", matlab(eta=np.zeros(3_000_000, dtype=np.int8))))
    monkeypatch.setattr(text, "MAX_BYTES", 100_000)
    for content in (matlab(run={"eta": np.zeros(20_000)}), workbook(A=[[0, 0]] * 3000)):
        assert len(content) < 50_000
        with pytest.raises(wf.InputError, match="once unzipped"):
            wf.load(written(tmp_path, "large", content))


def zipped(name, content):
    with zipfile.ZipFile(result := io.BytesIO(), "w") as archive:
        archive.writestr(name, content)
    return result.getvalue()


OTHER_KINDS = {
    "SeaState.*--hs": "--- SeaState Input File ---\nA sea\n 2  WaveMod - Incident wave model\n 2.0  WaveHs - Height\n",
    "NDBC.*winds.*data_spec": "YYYY MM DD hh mm DIR SPD GDR GSP GMN\n2004 01 01 00 00 100 5.0 999 99.0 99\n",
    "Nortek.*NMEA.*--hs": "$PNORI,4,A1,3,20,0.2,1.0,0*2E\n$PNORE,030521,100000,1,0.02,0.01,3,0.1,0.9,0.2*7C\n",
    "GRIB; convert": b"GRIB\0\0\0\2",
    r"\.xls.*save the sheet": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "MATLAB 7.3.*-v7": b"MATLAB 7.3 MAT-file".ljust(600, b"\0"),
    "OpenDocument": zipped("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
    "zip archive.*unpack": zipped("record.csv", files.RECORD),
    "no vector or matrix.*'remark'": matlab(remark="calm"),
    "cut off or damaged": matlab(eta=ETA)[:-20],
}


@pytest.mark.parametrize("message", OTHER_KINDS)
def test_a_file_that_is_not_read_is_named(tmp_path, message):
    with pytest.raises(wf.InputError, match=message):
        wf.load(written(tmp_path, "file", OTHER_KINDS[message]))


@pytest.mark.parametrize(
    ("name", "options", "hs", "heading"),
    [
        ("omega_density_m2s.csv", {}, 2, 0),
        ("gauge_unit_suffix_ft.csv", {}, 1.897, 0),
        ("gauge_unit_in_title.txt", {}, 1.897, 0),
        ("sea_format.Comp", {}, 3.162, 30),
        ("spectrum_with_phase.csv", {}, 2, 0),
        ("several_gauges.csv", {"column": "WG3"}, 1.897, 0),
        ("one_column.csv", {"rate": 2}, 1.897, 0),
        ("datawell.raw", {}, 1.904, 0),  # its whole centimetres add 0.4 %
        ("spotter_FLT.csv", {}, 1.897, 0),
        ("spotter_displacement.csv", {}, 1.897, 0),
        ("spotter_Szz.csv", {}, 2, 0),
        ("spectrum_matrix.csv", {}, 2, 30),
        ("spectrum_with_moments.csv", {}, 2, 30),
        ("wecsim_elevation.mat", {}, 1.897, 0),
        ("wecsim_spectrum.mat", {}, 2, 0),
        ("wave_frequencies.txt", {}, 3.162, 30),
    ],
)
def test_files_in_real_layouts(data, name, options, hs, heading):
    source = open_source(data / "inputs" / name, **options)
    read = source.spectrum or summary_of(source.sea)
    assert read.hs == pytest.approx(hs, abs=0.001)
    assert math.remainder(read.heading - heading, 360) == pytest.approx(0, abs=0.1)
