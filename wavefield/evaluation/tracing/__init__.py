"""What `as_jax` needs because its arguments may be traced."""
