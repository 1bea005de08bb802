"""`wavefield check`."""


def check() -> int:
    """Name this machine's JAX devices and OpenGL renderer, and run each method against the oracle."""
    from wavefield.cli.trials import run_trials

    return run_trials()
