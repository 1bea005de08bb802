"""`wavefield check`."""


def check() -> int:
    """Run each method against the oracle on each of this machine's JAX devices, and draw each view."""
    from wavefield.cli.trials import run_trials

    return run_trials()
