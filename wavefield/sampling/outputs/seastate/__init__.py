"""Ready kinematics for OpenFAST's SeaState: its `WaveMod` 6.

The folder gets `sea.Vxi`, `.Vyi`, `.Vzi`, `.Axi`, `.Ayi`, `.Azi`, `.DynP` and `.Elev`, and the settings in
`wavefield.txt`. The files take 98 bytes for each node and time, and SeaState holds 28 of them in memory.

SeaState's grid is centred on the origin, and it places the levels itself, closest at the surface. So the axes say what
the grid must cover:

- `--x 40` is the half-width, and `--x -40:40:2` also sets the step. If it is not given, the grid reaches 30 m each
  side, or at most nine spacings. `--y` is alike.
- `--z -25` is the lowest level, and `--z -25:0:2` also sets the number of levels. If it is not given, the grid reaches
  the bed, or where the water is still. With a power-law current it stops at 98 % of the depth, because that current is
  0 just at the bed, and a level there would slow all the water up to the next.
- `--time 900` is `WaveTMax`. `--time 100:700:0.25` also sets `WaveDT`, and SeaState's time 0 is then the sea's 100 s.
  If it is not given, it is the sea's repeat period up to four hours, or else 600 s, or enough to hold a design crest.

SeaState interpolates with cubics. A step that is not given is chosen to cost at most 1 % of the elevation (rms) midway
between nodes. The files are never stretched or dry: `--stretching vertical` or `wheeler` sets `WaveStMod`, which
SeaState applies to the whole flow, current included. They cannot serve potential flow (`PotMod`) or MacCamy–Fuchs
members (`MCFD`).
"""
