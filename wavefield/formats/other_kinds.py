"""Sound files that hold no sea that we can read: what each is, and the next step."""

import re

from wavefield.errors import InputError

_AS_CSV = "export its samples as CSV"
# By how the bytes begin.
_BINARY = {
    rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis": "an OpenDocument file; save the sheet as CSV or .xlsx",
    rb"PK\x03\x04": "a zip archive, or a document other than .xlsx; unpack it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an old Office document such as .xls, or one with a password; save the sheet as CSV or .xlsx",
    rb"(?:\x01[ -~\r\n]{0,80})?GRIB": "GRIB; convert it to NetCDF, as with grib_to_netcdf",
    rb"MATLAB 7\.3": "a MATLAB 7.3 file; save it again with save(name, '-v7'), or as CSV",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar": "an archive other than gzip; unpack it",
    rb"TDSm": f"a LabVIEW TDMS file; {_AS_CSV}",
    rb"SQLite format 3": f"an SQLite database, as RBR's .rsk files are; {_AS_CSV}",
    rb"PAR1": f"a Parquet table; {_AS_CSV}",
    rb"\x93NUMPY": "a NumPy array; give it to Sea.from_record, or write it with numpy.savetxt",
    rb"%PDF": "a PDF document, not data",
    rb"\x89PNG|\xff\xd8\xff": "a picture, not data",
}
# By a line near the top.
_TEXT = {
    r"\s*<(?:!doctype|html|\?xml)": "a web page or XML; download the data file itself",
    r"(?s:.*)^\s*\S+\s+WaveMod\s+-": (
        "the input file of OpenFAST's SeaState or HydroDyn, which holds settings; give its WaveHs, WaveTp, WaveDir and "
        "WtrDpth as --hs, --tp, --heading and --depth, or open the file that its WvKinFile names"
    ),
    r"\W*YY(?:YY)?\s+MM\s+DD\s+hh\b.*\b(?:GDR|GTIME|OTMP|DEP01|SRAD1)\b": (
        "one of NDBC's tables of winds, currents or the like, which hold no waves; use the station's .data_spec file "
        "or its historical w file"
    ),
    r"(?s:.*)^\$PNOR[A-Z]\d?,": (
        "a Nortek instrument's NMEA sentences; save a $PNORE spectrum as a table of frequency and density, or give a "
        "$PNORW's Hm0 and Tp as --hs and --tp"
    ),
    r"(?s:.*)^\s*(?:object\s+wave\w+|wave(?:Type|Model|Theory)\s+\w+)\s*;": (
        "an OpenFOAM dictionary of wave settings; give its height and period as --height and --period, or save its "
        "lists as a table of height, period, heading and phase"
    ),
    r"\s*\d+\s+- NumFreq\s*$": (
        "FUNWAVE's list of wave components; save them as a table of frequency, amplitude, heading and phase"
    ),
    r".*\bens_count,": "a Spotter's raw SPC file; open its FLT file, or the Szz.csv that Sofar's parser makes of it",
    r"\W*year\W+month\W.*Significant Wave Height": (
        "a table of statistics; open the Szz.csv beside it, or give a row's height and period as --hs and --tp"
    ),
}
_OPENING = 20_000


def refuse_other_binary(content: bytes) -> None:
    for opening, kind in _BINARY.items():
        if re.match(opening, content[:_OPENING], re.DOTALL):
            raise InputError(f"it is {kind}")


def refuse_other_text(text: str) -> None:
    for opening, kind in _TEXT.items():
        if re.match(opening, text[:_OPENING], re.IGNORECASE | re.MULTILINE):
            raise InputError(f"it is {kind}")
