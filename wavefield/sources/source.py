"""A sea with what is known about where it came from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from wavefield.options.view import ViewSettings
from wavefield.plots.content import PlotContent, Separation
from wavefield.seas.plot import plot_content_of
from wavefield.seas.sea import Sea, design_crest_of
from wavefield.seas.spectrum import Spectrum, add_spectrum_to_plot
from wavefield.seas.validity import height_with_crest, limits_of
from wavefield.sources.apply import AppliedConditions
from wavefield.sources.recipe import Recipe
from wavefield.theory.limits import Limit


@dataclass(frozen=True, kw_only=True)
class Source:
    """A sea, and what is known about where it came from."""

    sea: Sea
    spectrum: Spectrum | None  # where the whole sea was drawn from one
    view: ViewSettings
    name: str
    notes: tuple[str, ...]  # the record and site chosen, and what was assumed
    assumed: Mapping[str, str]  # those of the notes that tell of a choice made unasked, by the option that settles it
    confirmed: tuple[str, ...] = ()  # those of the notes that only say what was read
    doubts: tuple[str, ...] = ()  # warnings about a record, or from applying the conditions
    crest: float | None = None  # of a focused group, in m
    recipe: Recipe | None = None  # with the options folded in; None where they went beyond what a recipe holds
    applied: AppliedConditions | None = None  # the conditions, and what they did
    separation: Separation | None = None  # what several gauges showed, before any option changed their waves

    @property
    def design_crest(self) -> float | None:
        """The design crest's height in m, or None if there is none or the sea has changed since it was placed."""
        return crest.height if (crest := design_crest_of(self.sea)) else None

    @property
    def limits(self) -> tuple[Limit, ...]:
        """The sea's limits. A focused group or a design wave is judged by its crest, because Hs says nothing of it."""
        return limits_of(self.sea, height_for_limits(self.sea, self.crest, self.design_crest))

    def plot_content(self) -> PlotContent:
        """What the plot of `wavefield info` shows."""
        content = replace(
            plot_content_of(self.sea),
            name=self.name,
            focused_crest=self.crest,
            blocked_share=self.applied.blocked if self.applied else 0.0,
            assumed=self.assumed,
            separation=self.separation,
        )
        return content if self.spectrum is None else add_spectrum_to_plot(content, self.spectrum)


def height_for_limits(sea: Sea, focused_crest: float | None, design_crest: float | None) -> float:
    """The wave height by which to judge a sea that may hold a focused group or a design crest."""
    return max(height_with_crest(sea, design_crest or 0), 2 * (focused_crest or 0))
