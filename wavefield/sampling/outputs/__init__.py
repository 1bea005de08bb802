"""The kinds of file that `wavefield sample` writes, one a module."""
