"""Buoys' and models' spectra. Each reader gives an Archive, and `choose` takes one record or a span from it.

| source | files | directions | depth |
|---|---|---|---|
| NDBC | realtime (`.data_spec`), historical (`41010w2019.txt`), NetCDF | moments | no |
| CDIP | NetCDF | moments | yes |
| Spotter | JSON, CSV, Sofar's NetCDF | moments | in NetCDF |
| Datawell | `.spt`, whose time is in its name | mean and spread | no |
| TRIAXYS | `DIRSPEC`, `NONDIRSPEC` | table, or none | no |
| SWAN | 1-D and 2-D, as text or NetCDF | mean and spread, or table | in NetCDF |
| WAVEWATCH III | 2-D as text; 1-D and 2-D as NetCDF | mean and spread, or table | yes |
| ECMWF (ERA5, forecasts), WAM (NORA3) | NetCDF; convert GRIB first | table | no |
| WWM | stations as NetCDF | table | yes |
| wavespectra | NetCDF, Zarr, JSON, Dataset, DataArray; its Octopus and FUNWAVE files | table, or none | `dpt` |
| any other | NetCDF, Zarr, Dataset or DataArray with a density by frequency | any of these | if stated |

Hs is 4√m0 over the file's bands, with no tail added. If the file states an Hs or a mean direction that differs by over
10 % (and 2 cm) or 20°, there is a warning. A record with more than half of its densities missing is not valid.

A buoy's Fourier moments become Lygre and Krogstad's maximum-entropy distribution on 2° sectors. It is never negative,
and keeps each band's energy, mean direction and spread.

- NDBC's text comes as five files. Give any one, and the others are found beside it.
- SWAN's `DSPRP` is the power m of cosᵐ θ. Its `spread_1d` is read in degrees, which is what SWAN writes, though the
  `long_name` says otherwise. Give its packed files directly, because wavespectra drops `scale_density`.
- A Spotter JSON record goes by the time of its `waves` entry, as in wavespectra.
"""
