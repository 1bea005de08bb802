"""Jitted sums of plane waves, from rates of phase and complex coefficients. They know nothing about water."""
