"""What a view keeps from one frame to the next."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Generic, TypeVar, cast

Method = TypeVar("Method", bound=Callable[..., Any])
Value = TypeVar("Value")


def keep_last(method: Method) -> Method:
    """Have a method give its last result again while its arguments stay equal.

    A cache of a bound method would tie its object in a circle, and so keep a discarded view's tables on the device.
    """
    name = f"_last{method.__name__}"

    @wraps(method)
    def recall(self: object, *arguments: object) -> object:
        if (last := self.__dict__.get(name)) is None or last[0] != arguments:
            last = self.__dict__[name] = arguments, method(self, *arguments)
        return last[1]

    return cast(Method, recall)


class PastSteps(Generic[Value]):
    """Values at a run of fixed steps in time, so that a frame depends on its time alone and most are already known."""

    def __init__(self) -> None:
        self._known: dict[int, Value] = {}
        self._variant: Hashable = None

    def launch(self, steps: range, variant: Hashable, launch_step: Callable[[int], Any]) -> dict[int, Any]:
        """Start the steps that are not known. All are forgotten when the `variant` of what is sampled changes."""
        if variant != self._variant:
            self._variant, self._known = variant, {}
        return {step: launch_step(step) for step in steps if step not in self._known}

    def recall(self, steps: range, fresh: dict[int, Value]) -> list[Value]:
        """Every step's value, given those that were launched."""
        if fresh:
            self._known = {step: fresh[step] if step in fresh else self._known[step] for step in steps}
        return [self._known[step] for step in steps]
