"""The table reader, through points, components and spectra."""

import gzip
import math

import numpy as np
import pytest
import sample_files as files
from sample_files import HS, written

import wavefield as wf
from wavefield.formats import text
from wavefield.formats.load import open_source
from wavefield.formats.points import read_points
from wavefield.formats.tables import table

FORMS = {
    "byte-order mark": lambda t: t.encode("utf-8-sig"),
    "UTF-16": lambda t: t.encode("utf-16"),
    "UTF-16 unmarked": lambda t: t.encode("utf-16-be"),
    "Windows": lambda t: ("Mesuré à 20°\n" + t).replace("\n", "\r\n").encode("cp1252"),
    "old Mac": lambda t: t.replace("\n", "\r"),
    "gzip": lambda t: gzip.compress(t.encode()),
    "semicolons": lambda t: t.replace(",", ";"),
    "decimal commas": lambda t: t.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": lambda t: t.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": lambda t: "\n".join(
        '"' + r.replace(",", '","').replace(".", ",") + '"' for r in t.splitlines()
    ),
    "one quoted column": lambda t: "\n".join(f'"{row}"' for row in t.splitlines()),
    "spaces": lambda t: t.replace("Stern buoy", '"Stern buoy"').replace(",", "   "),
    "padding": lambda t: t.replace(",", " , "),
    "title": lambda t: "Trial 3, 5 March 2021\nRate,4\n\n" + t,
    "separator line": lambda t: "sep=;\n" + t.replace(",", ";"),
    "empty rows": lambda t: t.replace("\n", "\n\n,,,\n"),
    "comments": lambda t: "# " + t.replace("\n", "\n# checked\n"),
    "upper case": lambda t: t.split("\n", 1)[0].upper() + "\n" + t.split("\n", 1)[1],
    "trailing separators": lambda t: t.replace("\n", ",\n"),
    "pandas index": lambda t: "".join(f"{n - 1 if n else ''},{row}\n" for n, row in enumerate(t.splitlines())),
    "minus sign": lambda t: t.replace("-", "−"),
    "footer": lambda t: t + "End of data",
}


@pytest.mark.parametrize("form", FORMS)
def test_any_form_reads_as_the_clean_one(tmp_path, form):
    points, names = read_points(written(tmp_path, "points", FORMS[form](files.POINTS)))
    assert points.tolist() == [[0, 0, -1.5], [1250.5, -20.25, -5], [12, 3, -10.125]]
    assert names == ["Bow", "Stern buoy", "Café"]
    for clean in (files.RECORD.replace("eta\n0,", "eta\n0.0,"), files.COMPONENTS, files.SPECTRUM):
        options = {"cutoff": 1, "hs": 0.01} if "eta" in clean else {}
        expected = open_source(written(tmp_path, "clean", clean), **options).sea
        assert open_source(written(tmp_path, "other", FORMS[form](clean)), **options).sea == expected


@pytest.mark.parametrize(
    "content",
    [
        "1.5,2,-3\n",
        "1.5 2 -3",
        "1,5 2 -3\n",
        "Gauge positions\n1.5\t2\t-3\n",
        "z,y,x\n-3,2,1.5\n",
        "X (cm),y_mm,Z [m]\n150,2000,-3\n",
        "x,y,z\ncm,km,m\n150,0.002,-3\n",
        "x (m)  y (m)  z (m)\n1.5  2  -3\n",
        "X position (cm) Y position (m) Z position (m)\n150 2 -3\n",
        "x/m;y in m;z\n1,5;2;-3\n",
        "x,y,z\n150 cm,2 m,-3\n",
        "| x | y | z |\n|---|---|---|\n| 1.5 | 2 | -3 |\n",
        "x y z\n0.15D+01 2 -3  # the bow\n",
        "A,1.5,2,-3\n",
        "label,x,y,z,remark\n#1,1.5,2,-3,\n",
    ],
)
def test_headers_and_units(tmp_path, content):
    assert read_points(written(tmp_path, "points", content))[0].tolist() == [[1.5, 2, -3]]


@pytest.mark.parametrize("content", ['x,y,z\n"1,250.5",2,0\n', "x;y;z\n1.250,5;2;0\n", "x;y;z\n1 250,5;2;0\n"])
def test_thousands(tmp_path, content):
    assert read_points(written(tmp_path, "points", content))[0].tolist() == [[1250.5, 2, 0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x\ty\tz\n1,250\t2\t0\n", r"row 2: '1,250' could be 1\.250 or 1250"),
        ("x;y;z\n1.250;2,5;0\n", "could be"),
        ("x,y,z\n1,5,2,5,0\n", "row 2 has 5 cells.*decimal commas"),
        ("x,y,z\n\n1,2,3\n4,,6\n", "row 4 has no value for y"),
        ("x,y,z\n1,2,3\n4,5", "row 3 has no value for z"),
        ("x,y,z\n1,2,3\n#N/A,5,6\n", "row 3 has '#N/A'"),
        ("x,y,z\n1,2,nan\n", "row 2 has 'nan'"),
        ("x,y,z\n1,2,1_0\n", "row 2 has '1_0'"),
        ("x y z\n1 2 3\n4 6\n", "row 3 has 2 cells"),
        ("x,y,depth\n1,2,3\n", "needs a column named z"),
        ("lat,lon,up\n1,2,3\n", "needs a column named x"),
        ("x,y,z,X\n1,2,3,4\n", "both give x"),
        ("x (fathom),y,z\n1,2,3\n", "in 'fathom'; give it in m"),
        ("Positions in feet\n1,2,3\n", "mentions feet"),
        ("1,2,3,4\n", "4 columns and no header"),
        ("name,x,y,z\nA,1,2,3\nB,1,2,3\nTotal,2,4,6\n", "row 4 is the total"),
        ("x,y,z\n", "no rows"),
        (" \n", "empty"),
        (b"PK\x03\x04sheet", "save the sheet as CSV"),
        (gzip.compress(files.POINTS.encode(), mtime=0)[:-12], "cut off"),
    ],
)
def test_the_message_names_the_cause(tmp_path, content, message):
    with pytest.raises(wf.InputError, match=f"points.csv: .*{message}"):
        read_points(written(tmp_path, "points.csv", content))


def test_limits_on_size(tmp_path, monkeypatch):
    with pytest.raises(wf.InputError, match="at most 2,000,001 rows"):
        read_points(written(tmp_path, "long", "a,1,2,3\n" * (table.MAX_ROWS + 1000)))
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(text.MAX_BYTES + 1)
    with pytest.raises(wf.InputError, match="limit is 256 MB"):
        wf.load(tmp_path / "huge")
    monkeypatch.setattr(text, "MAX_BYTES", 1000)
    with pytest.raises(wf.InputError, match="once unzipped"):
        wf.load(written(tmp_path, "zipped", gzip.compress(b"0" * 2000)))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "amplitude,omega,heading,phase\n1,0.5,0,0\n0.5625,0.75,30,-40\n"),
        ("a.csv", f"H (cm),freq (rad/s),coming from,phase (rad)\n200,0.5,270,0\n112.5,0.75,240,{math.radians(-40)}\n"),
        ("a.csv", f"a,T,heading,phase\n1,{4 * math.pi},0,0\n0.5625,{8 * math.pi / 3},30,-40\n"),
        ("a.Comp", files.COMP),
        ("a.comp", "0.5, 2, 0, 0\n0.75, 1.125, 30, -40\n"),
        ("a.Comp", "Two waves for case 7\n0.5, 2 0 0\n0.75, 1.125 30 -40\n"),
        ("renamed", files.COMP),
    ],
)
def test_component_columns(tmp_path, name, content):
    sea = wf.load(written(tmp_path, name, content))
    expected = [[1, 0.5625], [0.5, 0.75], [0, 30], [0, -40]]
    np.testing.assert_allclose([sea.amplitude, sea.omega, sea.heading, sea.phase], expected)


@pytest.mark.parametrize(
    "content",
    [
        files.SPECTRUM,
        "f (Hz),S(f) (m²/Hz),heading\n0.3,1.25,70\n0.2,4,70\n0.1,1,70\n",
        "omega,S (m^2 s/rad),heading\n"
        + "".join(f"{f * math.tau},{s / math.tau},70\n" for f, s in zip(files.FREQUENCY, files.DENSITY, strict=True)),
        "frequency,heading,density\n"
        + "".join(
            f"{f},{h},{s / 90 * (h == 70)}\n"
            for f, s in zip(files.FREQUENCY, files.DENSITY, strict=True)
            for h in (70, 160, 250, 340)
        ),
    ],
)
def test_spectrum_columns(tmp_path, content):
    spectrum = wf.read_spectrum(written(tmp_path, "a.csv", content))
    assert (spectrum.hs, spectrum.tp, spectrum.heading) == pytest.approx((HS, 5, 70))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("height,period,direction\n1,8,30\n", "which way it points"),
        ("height,period,phse\n1,8,30\n", "Did you mean 'phase'"),
        ("height,period\n1,8\n-1,9\n", "row 3 has '-1' for height"),
        ("height,period\n1,0\n", "row 2 has '0' for period"),
        ("0.5,2,0,0\n0.75,1,30,40\n", "Name the columns"),
        ("0.1,1\n0.2,4\n0.3,1\n0.4,0.5\n", "Name the columns"),
        ("omega,density\n0.5,1\n0.6,2\n", "per Hz or per rad/s"),
        ("frequency,density\n0.1,1\n0.2,2\n0.2,3\n", "row 4.*listed once"),
        ("<!DOCTYPE html><p>404</p>", "web page"),
    ],
)
def test_tables_that_are_not_seas(tmp_path, content, message):
    with pytest.raises(wf.InputError, match=message):
        wf.load(written(tmp_path, "a.csv", content))
