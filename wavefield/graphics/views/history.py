"""What a view remembers of earlier times. They are fixed steps, so that a frame depends on its time alone."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np


class History:
    """An array for each step of a run that moves on with time. Only the steps that are new to it are computed."""

    def __init__(self) -> None:
        self._known: dict[int, np.ndarray] = {}
        self._variant: Hashable = None

    def launch(self, steps: range, variant: Hashable, launch_step: Callable[[int], Any]) -> dict[int, Any]:
        """Start the steps that are not known. All are forgotten when the `variant` of what is sampled changes."""
        if variant != self._variant:
            self._variant, self._known = variant, {}
        return {step: launch_step(step) for step in steps if step not in self._known}

    def recall(self, steps: range, fresh: dict[int, np.ndarray]) -> list[np.ndarray]:
        """Every step's array, given those that were launched."""
        if fresh:
            self._known = {step: fresh[step] if step in fresh else self._known[step] for step in steps}
        return [self._known[step] for step in steps]
