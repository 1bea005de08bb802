"""`as_jax`, and what it needs because its arguments may be traced."""
