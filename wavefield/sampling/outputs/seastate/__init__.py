"""Ready kinematics for OpenFAST's SeaState: its `WaveMod` 6."""
