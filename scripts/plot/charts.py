"""Draws the points of one panel, in one function for each kind of plot."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from matplotlib import colors, patches
from matplotlib.axes import Axes

from . import notation, style
from .labels import Labels, short_number, shorten
from .plan import Plan
from .points import Point, group_points, pareto_front

MAX_MARKERS = 20
MAX_TICKS = 25
MAX_NUMBERED_COLUMNS = 12
MAX_NUMBERED_ROWS = 16


@dataclass
class Canvas:
    """What the panels of one figure share, and what they leave for the figure to finish."""
    plan: Plan
    labels: Labels
    points: list[Point]
    log: set[str]
    legend: dict[str, Any] = field(default_factory=dict)
    notes: list[tuple[Axes, str, tuple[float, float]]] = field(default_factory=list)
    colour_scale: Any = None

    def series(self, points: list[Point]) -> list[tuple[int, str, list[Point]]]:
        """Each with its name, and the index that gives it the same look in every panel."""
        order = list(group_points(self.points, self.plan.group))
        return [(order.index(key), self.labels.name(members[0], self.plan.group), members)
                for key, members in group_points(points, self.plan.group).items()]


def means(points: list[Point], metric: str) -> list[float]:
    return [point.metrics[metric].mean for point in points]


def intervals(points: list[Point], metric: str) -> list[float] | None:
    widths = [point.metrics[metric].ci95 or 0.0 for point in points]
    return widths if any(widths) else None


def draw_line(axes: Axes, canvas: Canvas, points: list[Point]) -> None:
    x, y = canvas.plan.x, canvas.plan.y
    for index, name, members in canvas.series(points):
        members = sorted(members, key=lambda point: float(point.keys[x]))
        xs, look = [float(point.keys[x]) for point in members], style.line_style(index)
        # Markers start at different places, so that lines which coincide can still be told apart.
        every = (0.03 * (index % 4), 0.12) if len(members) > MAX_MARKERS else None
        canvas.legend[name], = axes.plot(xs, means(members, y), markevery=every, **look)
        if intervals(members, y):
            axes.errorbar(xs, means(members, y), intervals(members, y), fmt="none",
                          ecolor=look["color"], elinewidth=1, capsize=3)


def draw_bar(axes: Axes, canvas: Canvas, points: list[Point]) -> None:
    """The bars lie flat, which leaves room for long names."""
    plan, labels = canvas.plan, canvas.labels
    names = [plan.x, *plan.apart]
    slots = group_points(canvas.points, names)
    places = {key: place for place, key in enumerate(slots)}
    height = 0.8 / len(group_points(canvas.points, plan.group))
    for index, name, members in canvas.series(points):
        at = [places[point.key(names)] - 0.4 + (index + 0.5) * height for point in members]
        bars = axes.barh(at, means(members, plan.y), height, xerr=intervals(members, plan.y),
                         capsize=2, **style.bar_style(index))
        axes.bar_label(bars, list(map(short_number, means(members, plan.y))), padding=3, size=8)
        canvas.legend[name] = patches.Patch(**style.bar_style(index))
    ticks = [labels.name(members[0], names) if plan.apart else labels.value(plan.x, key[0])
             for key, members in slots.items()]
    axes.set_yticks(range(len(slots)), [style.literal(shorten(tick)) for tick in ticks])
    axes.set_ylim(len(slots) - 0.4, -0.6)
    axes.margins(x=0.15)


def draw_scatter(axes: Axes, canvas: Canvas, points: list[Point]) -> None:
    x, y = canvas.plan.x, canvas.plan.y
    for index, name, members in canvas.series(points):
        look = {**style.line_style(index), "linestyle": "none"}
        canvas.legend[name] = axes.errorbar(
            means(members, x), means(members, y), intervals(members, y), intervals(members, x),
            elinewidth=1, markersize=6, zorder=3, **look).lines[0]


def draw_frontier(axes: Axes, canvas: Canvas, points: list[Point]) -> None:
    plan = canvas.plan
    draw_scatter(axes, canvas, points)
    front = pareto_front(points, plan.x, plan.y)
    # Steps, because no setting was measured between two points.
    canvas.legend["Pareto front"], = axes.plot(
        means(front, plan.x), means(front, plan.y), drawstyle="steps-post", color="0.45",
        linewidth=1, marker="o", markersize=11, markerfacecolor="none", markeredgewidth=0.8)
    axes.margins(0.1)
    on_front = set(map(id, front))
    for point in sorted(points, key=lambda point: id(point) not in on_front):
        place = (point.metrics[plan.x].mean, point.metrics[plan.y].mean)
        canvas.notes.append((axes, canvas.labels.name(point, plan.apart), place))


def heatmap_axis(axis: Any, canvas: Canvas, column: str) -> dict[str, int]:
    """Puts the column's values on the axis, evenly spaced, and returns their places."""
    values = [value for value, in group_points(canvas.points, [column])]
    if column != "file" and all(notation.parse(value, ".") is not None for value in values):
        values.sort(key=float)
    step = -(-len(values) // MAX_TICKS)
    ticks = [shorten(canvas.labels.value(column, value)) for value in values[::step]]
    is_crowded = axis.axis_name == "x" and len(ticks) * max(map(len, ticks)) > 50
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    axis.set_ticks(range(0, len(values), step), list(map(style.literal, ticks)), **slant)
    return {value: place for place, value in enumerate(values)}


def draw_heatmap(axes: Axes, canvas: Canvas, points: list[Point]) -> None:
    plan = canvas.plan
    xs, ys = heatmap_axis(axes.xaxis, canvas, plan.x), heatmap_axis(axes.yaxis, canvas, plan.y)
    everywhere = means(canvas.points, plan.z)
    scale = colors.Normalize(min(everywhere), max(everywhere))
    if "z" in canvas.log:
        scale = colors.LogNorm(min(value for value in everywhere if value > 0), max(everywhere))
    grid = [[float("nan")] * len(xs) for _ in ys]
    max_columns = MAX_NUMBERED_COLUMNS // 2 if plan.panel else MAX_NUMBERED_COLUMNS
    for point, value in zip(points, means(points, plan.z)):
        column, row = xs[point.keys[plan.x]], ys[point.keys[plan.y]]
        grid[row][column] = value
        if len(xs) <= max_columns and len(ys) <= MAX_NUMBERED_ROWS:
            is_dark = (value > 0 or "z" not in canvas.log) and scale(value) < 0.5
            axes.text(column, row, short_number(value), ha="center", va="center",
                      color="white" if is_dark else "black",
                      size=min(9, 5.5 * max_columns / len(xs)))
    canvas.colour_scale = axes.pcolormesh(
        [place - 0.5 for place in range(len(xs) + 1)],
        [place - 0.5 for place in range(len(ys) + 1)], grid, cmap=style.COLOUR_MAP, norm=scale)


CHARTS = {"line": draw_line, "bar": draw_bar, "scatter": draw_scatter, "frontier": draw_frontier,
          "heatmap": draw_heatmap}
