"""A test of accuracy that is renamed does not quietly lose its optimised kernels."""

import importlib

import pytest
from compiling import FULLY_OPTIMISED


@pytest.mark.parametrize("name", FULLY_OPTIMISED)
def test_each_fully_optimised_test_exists(name):
    file, _, test = name.partition("::")
    module = importlib.import_module(file.removesuffix(".py").replace("/", "."))
    assert not test or hasattr(module, test)
