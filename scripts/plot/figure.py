"""Puts a figure together: its panels, scales, titles and legend, and then its bytes."""
from __future__ import annotations

import io
import math
import textwrap
from dataclasses import dataclass

from matplotlib import ticker, transforms
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from . import columns, style
from .charts import CHARTS, Canvas
from .errors import PlotError, Warn
from .labels import Labels, shorten
from .plan import Plan
from .points import Point, group_points

MAX_PANELS = 36
MAX_BARS = 300
MAX_NOTES = 100
MAX_OWN_TICKS = 12
# In points from a marker: the places that its note may take, the best first.
NOTE_OFFSETS = ((8, -9), (-8, 9), (8, 9), (-8, -9), (10, 0), (-10, 0))
# No date, so that the same CSV gives the same bytes.
METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None},
                                        "pdf": {"CreationDate": None}}


@dataclass
class Look:
    """What the options say of a figure; None leaves the choice to it."""
    log: set[str] | None = None
    title: str | None = None
    xlabel: str | None = None
    ylabel: str | None = None
    inches: tuple[float, float] | None = None


def axis_values(points: list[Point], column: str) -> list[float]:
    return sorted({point.metrics[column].mean if column in point.metrics
                   else float(point.keys[column]) for point in points})


def doubles(values: list[float]) -> bool:
    """Whether a parameter was swept by factors, and would crowd one end of a linear axis."""
    return len(values) >= 5 and values[0] > 0 and all(
        later >= 1.9 * earlier for earlier, later in zip(values, values[1:]))


def choose_log(plan: Plan, points: list[Point], wanted: set[str] | None, warn: Warn) -> set[str]:
    if wanted is None:
        return {"x"} if plan.kind == "line" and doubles(axis_values(points, plan.x)) else set()
    allowed = {"heatmap": {"z"}, "bar": {"y"}}.get(plan.kind, {"x", "y"})
    for axis in sorted(wanted):
        if axis not in allowed:
            raise PlotError(f"in a {plan.kind} plot, --log takes {' or '.join(sorted(allowed))}")
        column = getattr(plan, axis)
        values = axis_values(points, column)
        if values[-1] <= 0:
            raise PlotError(f"--log {axis}: no {column} is above 0")
        if values[0] <= 0:
            warn(f"--log {axis}: points whose {column} is not above 0 are not shown")
    return wanted


def check_crowding(plan: Plan, points: list[Point]) -> None:
    max_series = len(style.HATCHES) if plan.kind == "bar" else style.MAX_SERIES
    bars = [*plan.group, plan.x, *plan.apart] if plan.kind == "bar" else []
    for what, names, limit in (("panels", plan.panel, MAX_PANELS),
                               ("series", plan.group, max_series), ("bars", bars, MAX_BARS)):
        count = len(group_points(points, names))
        if count > limit:
            raise PlotError(f"{count} {what}, one for each {' and '.join(names)}, are more than "
                            f"the {limit} that can be told apart; pick some with --where")


def tick_text(value: float, _position: int | None = None) -> str:
    return f"{value:,.10g}" if abs(value) < 1e10 else f"{value:,.0f}"


def set_scale(axes: Axes, name: str, is_log: bool) -> None:
    """Numbers are written out: an offset or a power in a corner is easily missed."""
    axis = getattr(axes, name + "axis")
    if is_log:
        getattr(axes, f"set_{name}scale")("log", nonpositive="mask")
        low, high = axis.get_view_interval()
        if high < 300 * low:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)) if high > 5 * low
                                   else ticker.MaxNLocator(5))
        axis.set_minor_formatter(ticker.NullFormatter())
    else:
        axis.set_major_locator(ticker.MaxNLocator(5 if name == "x" else 7, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(ticker.FuncFormatter(tick_text))
    axis.grid(True)


def set_scales(axes: Axes, canvas: Canvas) -> None:
    plan = canvas.plan
    if plan.kind == "bar":
        set_scale(axes, "x", "y" in canvas.log)
    elif plan.kind != "heatmap":
        set_scale(axes, "x", "x" in canvas.log)
        set_scale(axes, "y", "y" in canvas.log)
    if plan.kind == "line" and plan.x != "prefix_bytes":
        values = axis_values(canvas.points, plan.x)
        places = [math.log(v) for v in values if v > 0] if "x" in canvas.log else values
        if all(later - earlier >= (places[-1] - places[0]) / MAX_OWN_TICKS / 1.01
               for earlier, later in zip(places, places[1:])):
            axes.set_xticks([v for v in values if v > 0 or "x" not in canvas.log])
            axes.xaxis.set_minor_locator(ticker.NullLocator())
        elif "x" not in canvas.log and all(value.is_integer() for value in values):
            axes.xaxis.get_major_locator().set_params(integer=True)


def name_axes(axes: Axes, plan: Plan, look: Look) -> None:
    x = style.literal(columns.title(plan.x) if look.xlabel is None else look.xlabel)
    y = style.literal(columns.title(plan.y) if look.ylabel is None else look.ylabel)
    axes.set_xlabel(y if plan.kind == "bar" else x)
    axes.set_ylabel(x if plan.kind == "bar" else y)


def add_legend(figure: Figure, canvas: Canvas) -> None:
    """It stands to the right of the panels, where it can hide no point."""
    entries = sorted(((name or "default", handle) for name, handle in canvas.legend.items()),
                     key=lambda entry: entry[0] == "Pareto front")
    legend = figure.legend([handle for _, handle in entries], ["-"] * len(entries),
                           loc="center left", bbox_to_anchor=(1, 0.5), ncol=-(-len(entries) // 20))
    # Set afterwards, because matplotlib drops an entry whose label starts with an underscore.
    for text, (name, _) in zip(legend.get_texts(), entries):
        text.set_text(style.literal(shorten(name)))


def add_notes(figure: Figure, canvas: Canvas) -> None:
    """Writes each point's setting beside it, if there is a place that covers nothing."""
    figure.draw_without_rendering()
    radius = 5 * figure.dpi / 72
    taken = [transforms.Bbox([axes.transData.transform(place)] * 2).padded(radius)
             for axes, _, place in canvas.notes]
    for axes, text, place in [note for note in canvas.notes if note[1]][:MAX_NOTES]:
        for offset in NOTE_OFFSETS:
            note = axes.annotate(style.literal(shorten(text)), place, offset, size=7, color="0.2",
                                 textcoords="offset points", va="center", in_layout=False,
                                 ha="left" if offset[0] > 0 else "right")
            box = note.get_window_extent(figure.canvas.get_renderer())
            if axes.bbox.contains(*box.min) and axes.bbox.contains(*box.max) \
                    and not box.count_overlaps(taken):
                taken.append(box)
                break
            note.remove()


def default_inches(plan: Plan, points: list[Point], nrows: int, ncols: int) -> tuple[float, float]:
    width, height = (6.4, 4.2) if nrows * ncols == 1 else (4.2, 3.1)
    if plan.kind == "bar":
        nbars = len(group_points(points, [plan.x, *plan.apart])) * len(
            group_points(points, plan.group))
        height = 1.3 + 0.24 * min(nbars, MAX_BARS)
    return width * ncols, height * nrows


def add_panels(figure: Figure, canvas: Canvas, look: Look) -> None:
    plan = canvas.plan
    panels = list(group_points(canvas.points, plan.panel).values())
    ncols = len(panels) if len(panels) <= 3 else math.ceil(math.sqrt(len(panels)))
    nrows = -(-len(panels) // ncols)
    figure.set_size_inches(look.inches or default_inches(plan, canvas.points, nrows, ncols))
    for index, points in enumerate(panels):
        axes = figure.add_subplot(nrows, ncols, index + 1)
        CHARTS[plan.kind](axes, canvas, points)
        set_scales(axes, canvas)
        name_axes(axes, plan, look)
        axes.set_title(style.literal(shorten(canvas.labels.name(points[0], plan.panel))))


def make_figure(plan: Plan, points: list[Point], labels: Labels, look: Look, warn: Warn) -> Figure:
    check_crowding(plan, points)
    canvas = Canvas(plan, labels, points, choose_log(plan, points, look.log, warn))
    title = labels.caption(plan, points) if look.title is None else look.title
    # All the names first: a text keeps the fonts that were known when it was made.
    style.apply_style()
    style.literal("".join({*title, *(look.xlabel or ""), *(look.ylabel or ""),
                           *(c for point in points for key in point.keys.values() for c in key)}))

    figure = Figure(constrained_layout=True)
    FigureCanvasAgg(figure)
    add_panels(figure, canvas, look)
    lines = textwrap.wrap(title, int(11 * figure.get_figwidth()), expand_tabs=False,
                          replace_whitespace=False, break_on_hyphens=False)
    if lines:
        figure.suptitle("\n".join(map(style.literal, lines)), size=11)
    if canvas.colour_scale is not None:
        figure.colorbar(canvas.colour_scale, ax=figure.axes, format=ticker.FuncFormatter(tick_text),
                        label=style.literal(columns.title(plan.z)))
    if any(canvas.legend):
        add_legend(figure, canvas)
    if canvas.notes:
        add_notes(figure, canvas)
    return figure


def render(figure: Figure, file_format: str, dpi: int) -> bytes:
    out = io.BytesIO()
    figure.savefig(out, format=file_format, dpi=dpi, bbox_inches="tight",
                   metadata=METADATA[file_format])
    return out.getvalue()
