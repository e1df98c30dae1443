"""The words on a figure: names of series and panels, and the caption."""
from __future__ import annotations

import os
from typing import Sequence

from .plan import Plan
from .points import Point, total_word
from .table import Table

MAX_NAME_LENGTH = 60


class Labels:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.varied = [name for name in table.parameters if table.varies(name)]
        self.folder = os.path.commonprefix(table.values("file")).rpartition("/")[0] + "/"
        self.varied_in = {
            method: [name for name in self.varied
                     if len({row.cells[name] for row in table.rows
                             if row.cells["method"] == method}) > 1]
            for method in table.values("method")}

    def value(self, column: str, value: str) -> str:
        """Files lose the folder that they all share."""
        if column == "file" and self.folder != "/":
            return value[len(self.folder):]
        return value or "(unset)"

    def name(self, point: Point, names: Sequence[str]) -> str:
        """As a method is typed, less the parameters that it has only one value of."""
        varied = self.varied_in.get(point.keys.get("method", ""), self.varied)
        setting = [point.keys["method"]] if "method" in names else []
        setting += [f"{name}={point.keys[name]}" for name in self.table.parameters
                    if name in names and point.keys[name]
                    and (name in varied or name not in self.varied)]
        parts = [self.value("file", point.keys["file"])] if "file" in names else []
        parts += [":".join(setting)] if setting else []
        parts += [f"seed {point.keys['seed']}"] if "seed" in names else []
        return ", ".join(parts)

    def caption(self, plan: Plan, points: list[Point]) -> str:
        """What all the points have in common, and how they were computed."""
        parts = [] if "method" in plan.used else self.table.values("method")
        files = points[0].files
        if len(files) > 1:
            parts.append(f"{total_word(self.table, plan.axes[-1])} of {len(files):,} files")
        elif files[0] and len({point.files[0] for point in points}) == 1:
            parts.append(self.value("file", files[0]))
        nseeds = sorted({point.nseeds for point in points} - {1})
        if nseeds:
            count = f"{nseeds[0]} to {nseeds[-1]}" if len(nseeds) > 1 else nseeds[0]
            has_intervals = plan.kind != "heatmap" and any(
                metric.ci95 is not None for point in points for metric in point.metrics.values())
            parts.append(f"mean of {count} seeds" + " with 95% intervals" * has_intervals)
        return ", ".join(parts)


def shorten(name: str) -> str:
    half = MAX_NAME_LENGTH // 2
    return name if len(name) <= MAX_NAME_LENGTH else f"{name[:half - 1]}…{name[-half:]}"


def short_number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
