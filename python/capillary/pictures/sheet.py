# SPDX-License-Identifier: MIT
"""The figure of capillary-draw: a scene with its title, axes, scale and colour bars.

The window and the colours are fitted to all scenes first, so that nothing jumps in a film.
"""
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import product
from typing import Any, Optional

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, LogNorm, Normalize, to_rgb
from matplotlib.figure import Figure
from PIL import Image

from .canvas import Canvas, Cut
from .figures import BLUE, GREY, SAND
from .scenes import VIEW_ALONG, VIEWS, Scene, Solids, basis_of
from .shapes import box_lines
from .table import BadFile

DPI = 100
OVERSAMPLING = 2  # pixels that are averaged along each side of one, for smooth edges

# Around the picture, in pixels.
MARGIN, ABOVE, BELOW, COLOUR_BAR = 16, 36, 84, 110
LEAST_WIDTH, LEAST_HEIGHT = 400, 220

# Bridges lie between particles that touch, so they show only if those are drawn smaller.
SHRINK_FOR_BRIDGES = 0.7

PLAIN_BESIDE_A_SCALE = "#aaaaaa", "#444444"  # of particles and bridges: in no colour map
NO_VALUE = "#bbbbbb"
LABELS = {"type", "proc"}  # columns whose numbers only name things


@dataclass
class Colouring:
    """One colour for all solids of a kind, or a colour for each by a column."""
    kind: str  # the member of a Scene
    plain: str
    map: str
    column: Optional[str] = None
    limits: Optional[tuple[float, float]] = None
    logarithmic: bool = False
    _seen: list[float] = field(default_factory=list)

    def _values(self, scene: Scene) -> np.ndarray:
        solids: Solids = getattr(scene, self.kind)
        if self.column not in solids.names:
            raise BadFile(f"the {self.kind} of step {scene.step} have no column {self.column} to "
                          f"colour them by; they have {' '.join(solids.names) or 'no dump'}")
        return solids.column(self.column)

    def survey(self, scene: Scene) -> None:
        if self.column is not None:
            values = self._values(scene)
            values = values[np.isfinite(values) & ((values > 0) | (not self.logarithmic))]
            self._seen += [values.min(), values.max()] if values.size else []

    def scale(self) -> ScalarMappable:
        low, high = self.limits or (min(self._seen, default=1), max(self._seen, default=1))
        if self.column in LABELS and high - low < 10 and not (self.limits or self.logarithmic):
            count = int(high - low) + 1
            return ScalarMappable(BoundaryNorm(low - 0.5 + np.arange(count + 1), count),
                                  ListedColormap(colormaps["tab10"](np.arange(count))))
        if low == high:
            low, high = low - (abs(low) or 1) / 2, high + (abs(high) or 1) / 2
        return ScalarMappable((LogNorm if self.logarithmic else Normalize)(low, high),
                              colormaps[self.map].with_extremes(bad=NO_VALUE))

    def colours(self, scene: Scene) -> np.ndarray:
        count = len(getattr(scene, self.kind).radii)
        if self.column is None or count == 0:
            return np.broadcast_to(to_rgb(self.plain), (count, 3))
        return self.scale().to_rgba(np.ma.masked_invalid(self._values(scene)))[:, :3]


@dataclass
class Look:
    """What the user chose. None leaves a choice to the sheet."""
    particles: Colouring = field(default_factory=lambda: Colouring("particles", SAND, "viridis"))
    bridges: Colouring = field(default_factory=lambda: Colouring("bridges", BLUE, "plasma"))
    view: Optional[tuple[float, float]] = None
    section_axis: Optional[int] = None
    section_place: Optional[float] = None
    shrink: Optional[float] = None
    size: int = 900  # of the picture's longer side, in pixels


class Sheet:
    """`figure` holds whichever of the scenes was last given to `show`."""

    def __init__(self, scenes: Iterable[Scene], look: Look):
        self._look = look
        if look.particles.column or look.bridges.column:
            look.particles.plain, look.bridges.plain = PLAIN_BESIDE_A_SCALE
        self._survey(scenes)
        self._basis = basis_of(*(look.view or self._natural_view()))
        self._cut = None if look.section_axis is None else self._section(look.section_axis)
        self._frame_window()
        self._lay_out()

    def show(self, scene: Scene) -> None:
        canvas = Canvas(self._window, OVERSAMPLING * self._pixels[0], "white", self._cut)
        spheres, rods = scene.particles, scene.bridges
        canvas.add_spheres(spheres.corners[:, 0] @ self._basis.T, self._shrink * spheres.radii,
                           self._look.particles.colours(scene))
        canvas.add_rods(rods.corners @ self._basis.T, rods.radii, self._look.bridges.colours(scene))
        canvas.fade_behind_cut(4 * self._grain, 0.6, "white")
        if self._shows_box:
            canvas.add_rods(box_lines(scene.box).corners @ self._basis.T, np.zeros(12),
                            np.broadcast_to(to_rgb("#999999"), (12, 3)))
        fine = Image.fromarray((255 * canvas.image + 0.5).astype(np.uint8))
        self._image.set_data(np.asarray(fine.reduce(OVERSAMPLING)))
        self._title.set_text(self._describe(scene))

    # ---- What is shown, and from where ----------------------------------------------------------

    def _survey(self, scenes: Iterable[Scene]) -> None:
        """Finds the bounds of the solids and of the box, and the usual radius."""
        solid_bounds, box_corners, grains = [], [], []
        self._is_flat, has_bridges = True, False
        for scene in scenes:
            self._look.particles.survey(scene)
            self._look.bridges.survey(scene)
            box_corners.append(box_lines(scene.box).corners.reshape(-1, 3))
            has_bridges |= len(scene.bridges.radii) > 0
            filled = [solids for solids in (scene.particles, scene.bridges) if solids.radii.size]
            for solids in filled:
                reach = solids.radii[:, None, None]
                solid_bounds += [(solids.corners - reach).min(axis=(0, 1)),
                                 (solids.corners + reach).max(axis=(0, 1))]
            if filled:
                grains.append(np.median(filled[0].radii))
                self._is_flat &= bool(np.ptp(filled[0].corners[..., 2]) <= 1e-6 * grains[-1])
        self._box_bounds = _bounds(np.vstack(box_corners))
        self._solid_bounds = _bounds(np.array(solid_bounds)) if solid_bounds else self._box_bounds
        if not np.ptp(self._solid_bounds, axis=0).all() or (grains and not max(grains)):
            raise BadFile("the radii in the dump are 0; give one with --radius")
        self._grain = max(grains, default=1)
        self._shrink = self._look.shrink or (SHRINK_FOR_BRIDGES if has_bridges else 1)

    def _natural_view(self) -> tuple[float, float]:
        if self._look.section_axis is not None:
            return VIEW_ALONG[self._look.section_axis]
        return VIEWS["xy" if self._is_flat else "oblique"]

    def _section(self, axis: int) -> Cut:
        """It takes away the side that faces the viewer."""
        low, high = self._solid_bounds[:, axis]
        place = self._look.section_place
        self._place = (low + high) / 2 if place is None else place
        if not low <= self._place <= high:
            raise BadFile(f"the section at {'xyz'[axis]} = {self._place:g} misses the particles, "
                          f"which reach from {low:g} to {high:g}")
        side = 1 if self._basis[2, axis] >= 0 else -1
        return Cut(side * self._basis[:, axis], side * self._place)

    def _frame_window(self) -> None:
        """A box that is far larger than what it holds is left out."""
        def projected(bounds: np.ndarray) -> np.ndarray:
            return _bounds(np.array(list(product(*bounds.T))) @ self._basis[:2].T)

        solids = projected(self._solid_bounds)
        both = _bounds(np.vstack([solids, projected(self._box_bounds)]))
        self._shows_box = np.ptp(both, axis=0).max() < 1.5 * np.ptp(solids, axis=0).max()
        bounds = both if self._shows_box else solids
        self._pixel = 1.02 * np.ptp(bounds, axis=0).max() / self._look.size
        # Even, as video encoders want it.
        self._pixels = 2 * np.ceil(np.ptp(bounds, axis=0) / self._pixel / 2 + 2).astype(int)
        low, high = bounds.mean(axis=0) + np.outer([-0.5, 0.5], self._pixels * self._pixel)
        self._window = (low[0], high[0], low[1], high[1])

    def _describe(self, scene: Scene) -> str:
        parts = [f"step {scene.step}"]
        if scene.time is not None:
            parts.append(f"time {scene.time:.4g}")
        if self._look.section_axis is not None:
            parts.append(f"cut at {'xyz'[self._look.section_axis]} = {self._place:.4g}")
        if self._shrink != 1 and scene.particles.values:
            parts.append(f"radii × {self._shrink:g}")
        return ",  ".join(parts)

    # ---- The figure, in pixels ------------------------------------------------------------------

    def _lay_out(self) -> None:
        coloured = [one for one in (self._look.particles, self._look.bridges) if one.column]
        width, height = np.maximum(self._pixels, [LEAST_WIDTH, LEAST_HEIGHT if coloured else 0])
        self._whole = np.array([2 * MARGIN + width + COLOUR_BAR * len(coloured),
                                BELOW + height + ABOVE])
        # Matplotlib rounds a size down to whole pixels.
        self.figure = Figure(figsize=(self._whole + 1e-6) / DPI, dpi=DPI)
        corner = [MARGIN, BELOW] + ([width, height] - self._pixels) // 2
        picture = self._axes(*corner, *self._pixels)
        picture.set_axis_off()
        self._image = picture.imshow(np.ones((*self._pixels[::-1], 3)), origin="lower",
                                     interpolation="none", aspect="auto")
        notes = self._axes(0, 0, *self._whole)
        notes.set(xlim=(0, self._whole[0]), ylim=(0, self._whole[1]))
        notes.set_axis_off()
        self._title = notes.text(MARGIN, BELOW + height + 12, "", size=10)
        self._draw_directions(notes, np.array([MARGIN + 36, BELOW / 2]))
        self._draw_scale(notes, MARGIN + width, width / 4)
        for place, colouring in enumerate(coloured):
            tall = min(height - 40, 420)
            self._draw_bar(self._axes(2 * MARGIN + width + COLOUR_BAR * place,
                                      BELOW + (height - tall) / 2, 16, tall), colouring)

    def _axes(self, *rectangle: float) -> Any:
        return self.figure.add_axes(tuple(np.array(rectangle) / np.tile(self._whole, 2)))

    def _draw_directions(self, notes: Any, origin: np.ndarray) -> None:
        for name, direction in zip("xyz", self._basis[:2].T):
            length = np.linalg.norm(direction)
            if length > 0.1:
                notes.plot(*np.array([origin, origin + 26 * direction]).T, color=GREY, lw=1.2)
                notes.text(*(origin + (26 + 8 / length) * direction), name, color=GREY, size=9,
                           ha="center", va="center")

    def _draw_scale(self, notes: Any, right: float, most: float) -> None:
        longest = most * self._pixel
        lengths = np.array([1, 2, 5]) * 10**np.floor(np.log10(longest))
        length = lengths[lengths <= longest].max(initial=lengths[0])
        left = right - length / self._pixel
        notes.plot([left, right], [BELOW / 2] * 2, color=GREY, lw=2, solid_capstyle="butt")
        notes.text((left + right) / 2, BELOW / 2 + 6, f"{length:g}", color=GREY, size=9,
                   ha="center")

    def _draw_bar(self, axes: Any, colouring: Colouring) -> None:
        scale = colouring.scale()
        bar = self.figure.colorbar(scale, cax=axes)
        if isinstance(scale.norm, BoundaryNorm):
            bar.set_ticks(scale.norm.boundaries[:-1] + 0.5)
            bar.minorticks_off()
        elif not colouring.logarithmic:
            bar.formatter.set_powerlimits((-2, 4))
            axes.yaxis.set_offset_position("left")
        bar.set_label(f"{colouring.kind}: {colouring.column}", size=10)
        axes.tick_params(labelsize=9)


def _bounds(points: np.ndarray) -> np.ndarray:
    return np.array([points.min(axis=0), points.max(axis=0)])
