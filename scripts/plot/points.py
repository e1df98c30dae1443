"""Rows to the points of a plot: a total over the files for each seed, then a mean over seeds."""
from __future__ import annotations

import csv
import io
import statistics
from dataclasses import dataclass
from typing import Iterable, Sequence

from . import columns, notation
from .errors import PlotError, Warn
from .estimate import Estimate, estimate
from .plan import Plan
from .sheet import Row
from .table import Table, keep


@dataclass
class Point:
    keys: dict[str, str]
    metrics: dict[str, Estimate]
    files: list[str]
    nseeds: int

    def key(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(self.keys[name] for name in names)


def group_rows(rows: list[Row], names: Sequence[str]) -> dict[tuple[str, ...], list[Row]]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.cells.get(name, "") for name in names), []).append(row)
    return groups


def group_points(points: list[Point], names: Sequence[str]) -> dict[tuple[str, ...], list[Point]]:
    groups: dict[tuple[str, ...], list[Point]] = {}
    for point in points:
        groups.setdefault(point.key(names), []).append(point)
    return groups


def on_common_files(rows: list[Row], keys: list[str], warn: Warn) -> list[Row]:
    """Totals compare only if they are over the same files, so a file with a gap goes altogether."""
    runs = group_rows(rows, [*keys, "seed"]).values()
    common = set.intersection(*({row.cells["file"] for row in run} for run in runs))
    if not common:
        raise PlotError("no file has a result for every setting and seed, so totals would not "
                        "compare; try --group file or --where")
    return keep(rows, [row for row in rows if row.cells["file"] in common],
                "is of a file that lacks some results", warn)


def total(table: Table, rows: list[Row], metric: str) -> float:
    values = [table.number(row, metric) or 0.0 for row in rows]
    if columns.adds_up(metric):
        return sum(values)
    if columns.is_peak(metric):
        return max(values)
    weights = [table.number(row, columns.DENOMINATORS.get(metric, "")) or 0.0 for row in rows]
    if not any(weights):
        return statistics.fmean(values)
    return sum(value * weight for value, weight in zip(values, weights)) / sum(weights)


def total_word(table: Table, metric: str) -> str:
    """What total() does with this metric, for the caption."""
    if columns.adds_up(metric) or columns.DENOMINATORS.get(metric) in table.columns:
        return "total"
    return "largest" if columns.is_peak(metric) else "mean"


def measure(table: Table, rows: list[Row], metric: str) -> Estimate:
    if "seeds" in table.columns and len(rows) == 1:
        return Estimate(total(table, rows, metric), table.number(rows[0], metric + "_ci95"))
    return estimate([total(table, run, metric) for run in group_rows(rows, ["seed"]).values()])


def with_summary_total(table: Table, rows: list[Row]) -> list[Row]:
    """A summary's own total has the interval, which its other rows cannot give."""
    if len(rows) == 1 or len(rows) != len(table.values("file")):
        return rows
    setting = tuple(rows[0].cells[name] for name in table.settings)
    return group_rows(table.totals, table.settings).get(setting, rows)


def make_points(table: Table, plan: Plan, warn: Warn) -> list[Point]:
    keys = [column for column in plan.used if column in table.keys]
    metrics = [column for column in plan.axes if column not in keys]
    rows = table.rows
    for name in metrics:
        rows = keep(rows, [row for row in rows if table.number(row, name) is not None],
                    f"has no {name}", warn)
    if plan.kind in ("line", "heatmap"):
        for name in (column for column in plan.axes if column in keys):
            rows = keep(rows, [row for row in rows if row.cells[name]], f"has no {name}", warn)
    if "file" not in keys:
        rows = on_common_files(rows, keys, warn)

    points = []
    for key, group in group_rows(rows, keys).items():
        measured = with_summary_total(table, group)
        nseeds = table.number(group[0], "seeds") or len(group_rows(group, ["seed"]))
        points.append(Point(dict(zip(keys, key)),
                            {metric: measure(table, measured, metric) for metric in metrics},
                            [file for file, in group_rows(group, ["file"])], int(nseeds)))
    return points


def pareto_front(points: list[Point], x: str, y: str) -> list[Point]:
    """The points that no other beats on both axes, from the best x to the best y."""
    def cost(point: Point, metric: str) -> float:
        return point.metrics[metric].mean * (-1 if metric in columns.MORE_IS_BETTER else 1)

    front: list[Point] = []
    for point in sorted(points, key=lambda point: (cost(point, x), cost(point, y))):
        if not front or cost(point, y) < cost(front[-1], y) or all(
                cost(point, metric) == cost(front[-1], metric) for metric in (x, y)):
            front.append(point)
    return front


def points_as_csv(points: list[Point], plan: Plan) -> bytes:
    """The numbers behind a figure."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    is_frontier = plan.kind == "frontier"
    writer.writerow([*points[0].keys, "files", "seeds",
                     *(metric + suffix for metric in points[0].metrics for suffix in ("", "_ci95")),
                     *["on_front"] * is_frontier])
    for panel in group_points(points, plan.panel).values():
        front = set(map(id, pareto_front(panel, plan.x, plan.y))) if is_frontier else set()
        for point in panel:
            writer.writerow([
                *("'" * key.startswith(tuple("=+-@\t")) + key for key in point.keys.values()),
                len(point.files), point.nseeds,
                *("" if value is None else notation.plain(value)
                  for metric in point.metrics.values() for value in metric),
                *["yes" if id(point) in front else "no"] * is_frontier])
    return out.getvalue().encode()
