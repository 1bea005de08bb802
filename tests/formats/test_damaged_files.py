"""A damaged file gives a finite result or an InputError, and nothing else."""

import gzip
import io

import numpy as np
import pytest
import sample_files as files
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat
from support import STORED

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.formats.points import read_points

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::wavefield.ValidityWarning")

KINDS = (
    "RECORD",
    "POINTS",
    "COMPONENTS",
    "COMP",
    "SPECTRUM",
    "NDBC_REALTIME",
    "SWAN_1D",
    "SWAN_2D",
    "WW3",
    "SPOTTER",
    "TRIAXYS",
)
VALID = {kind: getattr(files, kind).encode() for kind in KINDS}
VALID |= {path.name: path.read_bytes() for path in sorted(STORED.iterdir()) if "sampled" not in path.name}
VALID["historical"] = files.ndbc_historical("1.00 4.00 1.25").encode()
VALID["gzip"] = gzip.compress(VALID["COMPONENTS"], mtime=0)
VALID["NetCDF"] = bytes(files.model_dataset().to_netcdf(engine="scipy"))
VALID["matrix"] = b"f,0,90,180,270\n0.1,0,0.01,0,0\n0.2,0,0.02,0.01,0\n"
VALID["Datawell"] = b"0,5,1,2\n0,-11,3,4\n0,7,0,1\n0,2,-1,1\n0,-3,2,2\n"
savemat(_matlab := io.BytesIO(), {"run": {"t": np.arange(4.0), "eta": [0.1, -0.1, 0.2, 0]}})
VALID["MATLAB"] = b"MATLAB 5.0 MAT-file".ljust(116) + _matlab.getvalue()[116:]  # without the date

PIECES = [
    b"",
    b"\n",
    b",",
    b";",
    b" ",
    b'"',
    b"-",
    b".",
    b"0",
    b"nan",
    b"inf",
    b"1e308",
    b"9" * 30,
    b"[",
    b"#",
    b"true",
]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 9999), st.sampled_from([0, 1, 2, 5, 30, 9999]), st.sampled_from(PIECES) | st.binary(max_size=3)
    ),
    min_size=1,
    max_size=3,
)


@pytest.mark.parametrize("kind", VALID)
@given(edits=EDITS)
def test_damage(tmp_path, kind, edits):
    content = VALID[kind]
    for place, removed, inserted in edits:
        start = place % (len(content) + 1)
        content = content[:start] + inserted + content[start + removed :]
    path = files.written(tmp_path, "damaged", content)
    try:
        values = read_points(path)[0] if kind == "POINTS" else open_source(path).sea.amplitude
    except wf.InputError as error:
        assert "\n" not in str(error) and len(str(error)) < 1000
    else:
        assert values.size and np.isfinite(values).all()
