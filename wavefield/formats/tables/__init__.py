"""The one reader of typed tables.

| table | needs the columns | may have |
|---|---|---|
| record | `time`; `eta`, `pressure` or a gauge's name | `date`; more gauges |
| components | `amplitude` or `height`; `omega`, `frequency` or `period` | a direction; `phase`; `depth` |
| spectrum | `frequency`, `omega` or `period`; `density` | a direction and `spread`, or `a1` to `b2`; `phase`; `depth` |
| directional spectrum | `frequency`, a direction and `density`, with a row for each pair | `depth` |
| matrix | frequencies down one side, and directions along the other | |
| spectra in time | a row for each time, with frequencies in the header | |

A direction is named `heading` or `coming_from`. Columns may come in any order and letter case, and the usual short
names (`t`, `elevation`, `f`, `S`, `H`, `T`) are known.

Units are m, s, Hz, rad/s, degrees, m²/Hz and m²/Hz/degree. Others go in the header (`eta (cm)`, `z_ft`, `phase [rad]`,
`S (m2 s/rad)`), in a row below it, or in the title (`Units = feet`). A line such as `# depth = 30 m` above the header
sets the depth, and `gravity` and `density` work alike. A title's `Hs = 2 m` or `Mean direction: 240` is compared with
the rows, and a difference of over 5 % or 10° is a warning.

The text may be UTF-8, UTF-16 or Windows-1252; another code page changes only the letters in points' names. It may have
any line ending, titles, comments and empty rows; commas, semicolons, tabs, bars or spaces between cells; and decimal
commas and thousands separators. Messages count rows as a text editor counts lines. Of a workbook, the sheet with the
most numbers is read. In a MATLAB file (versions 5 to 7), the longest vectors and matrices are the columns, and single
numbers such as `depth` and `fs` are the title.

A table that is cut off between rows, or within its last number, cannot be told from a whole one.
"""
