"""Small files of each kind, with made-up values whose answers can be worked by hand."""

import json
import math

import numpy as np
import xarray as xr

FREQUENCY = np.array([0.1, 0.2, 0.3])
DENSITY = np.array([1.0, 4.0, 1.25])  # m²/Hz: m0 = 0.625
HS = 4 * math.sqrt(0.625)

RECORD = "time,eta\n0,0.5\n0.25,-1.125\n0.5,0.75\n0.75,0.25\n1,-0.375\n1.25,0\n"
POINTS = "name,x,y,z\nBow,0,0,-1.5\nStern buoy,1250.5,-20.25,-5\nCafé,12,3,-10.125\n"
COMPONENTS = "height,period,heading,phase\n2,10,0,0\n1.125,8,30,40\n0.5,5,-110.5,200\n"
COMP = "Made for a test\nFrequency Height Direction Phase\n(rad/s) (m) (deg) (deg)\n0.5 2 0 0\n0.75 1.125 30 -40\n"
SPECTRUM = "frequency,density,coming_from,spread\n0.1,1,200,20\n0.2,4,200,20\n0.3,1.25,200,20\n"

NDBC_REALTIME = """#YY  MM DD hh mm Sep_Freq  < spec_1 (freq_1) spec_2 (freq_2) spec_3 (freq_3) ... >
2021 03 05 02 50 9.999 0.500 (0.100) 999.000 (0.200) 999.000 (0.300)
2021 03 05 01 50 9.999 1.000 (0.100) 4.000 (0.200) 1.250 (0.300)
2021 03 05 00 50 MM 4.000 (0.100) 16.000 (0.200) 5.000 (0.300)
2021 03 04 23 50 0.150 MM (0.100) MM (0.200) MM (0.300)
"""


def ndbc_historical(values):
    return f"YY MM DD hh .100 .200 .300\n96 02 29 12 {values}\n"


def swan(body, *, directions="", quantities="1\nVaDens\nm2/Hz/degr\n-99\n", time=""):
    places = "LOCATIONS\n2\n0. 0.\n500. 0.\n"
    return f"SWAN 1\n$ made up\n{time}{places}AFREQ\n3\n0.1\n0.2\n0.3\n{directions}QUANT\n{quantities}{body}"


SWAN_2D = swan(
    "20200101.060000\nNODATA\nFACTOR\n0.002777777777778\n0 4 0 0\n0 16 0 0\n0 5 0 0\n",
    directions="CDIR\n4\n0\n90\n180\n270\n",
    time="TIME\n1\n",
)
SWAN_1D = swan(
    "LOCATION 1\n1 200 20\n4 200 20\n1.25 200 20\nLOCATION 2\n-99 -999 -9\n4 100 30\n-99 -999 -9\n",
    quantities="3\nVaDens\nm2/Hz\n-99\nNDIR\ndegr\n-999\nDSPRDEGR\ndegr\n-9\n",
)

_SECTOR = " ".join(f"{value:.6E}" for value in DENSITY / (math.pi / 2))
_EMPTY = "0.100-120 0.000E+00 0.000E+00"
WW3 = (
    "'WAVEWATCH III SPECTRA'      3     4     2 'made up'\n 0.100E+00 0.200E+00 0.300E+00\n"
    " 0.157E+01 0.000E+00 0.471E+01 0.314E+01\n20200101 060000\n"
    f"'ZULU      '  10.00-171.50      46.5   1.00 200.0   0.00  90.0\n{_SECTOR}\n{_EMPTY}\n{_EMPTY}\n{_EMPTY}\n"
    f"'ALPHA     '  -5.00  20.00     800.0   1.00 200.0   0.00  90.0\n{_EMPTY}\n{_SECTOR}\n{_EMPTY}\n{_EMPTY}\n"
)

_MOMENTS = {"a1": [0, 0, 0], "b1": [0.8, 0.8, 0.8], "a2": [-0.5, -0.5, -0.5], "b2": [0, 0, 0]}
_ENTRY = {"frequency": FREQUENCY.tolist(), "varianceDensity": DENSITY.tolist(), "timestamp": "2020-01-01T06:00:00.000Z"}
SPOTTER = json.dumps({"data": {"spotterId": "SPOT-1", "frequencyData": [_ENTRY | _MOMENTS]}})

TRIAXYS = """TRIAXYS BUOY DATA REPORT
TYPE    = NON-DIRECTIONAL SPECTRUM
DATE    = 2020-01-01 06:00(UTC)
NUMBER OF FREQUENCIES = 3
INITIAL FREQUENCY (Hz) = 0.100
FREQUENCY SPACING (Hz) = 0.100
COLUMN 2 = SPECTRAL DENSITY (M^2/Hz)
0.100 1.0
0.200 4.0
0.300 1.25
"""


def model_dataset(units="m2 s rad-1", standard_name="sea_surface_wave_to_direction"):
    """WAVEWATCH III's layout, with all the energy in the sector labelled 90°."""
    values = np.outer(DENSITY, np.arange(0, 360, 30) == 90) / (30 if "deg" in units else math.radians(30))
    values = np.log10(values + 1e-12) if "log10" in units else values
    return xr.Dataset(
        {
            "efth": (("time", "station", "frequency", "direction"), values[None, None], {"units": units}),
            "dpt": (("time", "station"), [[55.0]]),
        },
        {
            "time": [np.datetime64("2020-01-01T06:00", "ns")],
            "frequency": FREQUENCY,
            "direction": ("direction", np.arange(0.0, 360, 30), {"standard_name": standard_name}),
        },
    )


def written(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path
