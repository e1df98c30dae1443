"""Reads the CSV, draws it, and turns a failure into one line and exit status 2."""
from __future__ import annotations

import argparse
import logging
import re
import signal
import sys
import warnings

from .errors import PlotError, Warn
from .labels import Labels
from .options import parse_options
from .output import check_output, write_output
from .plan import Plan, make_plan
from .points import make_points, points_as_csv
from .sheet import read_sheet
from .table import make_table, select


def say(message: str) -> None:
    print("lzhide-plot:", re.sub(r"[\0-\x1f\x7f]", "?", message), file=sys.stderr)


def read_input(path: str) -> bytes:
    if path == "-" and sys.stdin.isatty():
        raise PlotError("no CSV is piped in, and none is named; see 'lzhide-plot --help'")
    try:
        with open(0 if path == "-" else path, "rb") as file:
            return file.read()
    except OSError as error:
        raise PlotError(error.strerror or "cannot be read") from None


def plot(raw: bytes, options: argparse.Namespace, warn: Warn) -> bytes:
    table = make_table(read_sheet(raw, options.encoding, warn), options.decimal, warn)
    for condition in options.where:
        table = select(table, condition)
    plan = make_plan(table, Plan(options.kind or "", options.x, options.y, options.z,
                                 options.group, options.panel))
    points = make_points(table, plan, warn)
    if options.format == "csv":
        return points_as_csv(points, plan)

    # matplotlib is slow to load, so a mistake in the input is reported before it.
    from .figure import Look, make_figure, render
    look = Look(options.log, options.title, options.xlabel, options.ylabel, options.size)
    return render(make_figure(plan, points, Labels(table), look, warn), options.format, options.dpi)


def run(argv: list[str]) -> None:
    options = parse_options(argv)
    check_output(options.output, options.input, is_binary=options.format != "csv")
    source = "standard input" if options.input == "-" else options.input
    try:
        contents = plot(read_input(options.input), options, lambda note: say(f"{source}: {note}"))
    except PlotError as error:
        raise PlotError(f"{source}: {error}") from None
    write_output(options.output, contents)


def main() -> int:
    # matplotlib's remarks on its caches and its layout give a user nothing to act on.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    if not sys.warnoptions:
        warnings.simplefilter("ignore")
    # An exception, so that a half-written file is removed.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda received, _frame: sys.exit(128 + received))
    try:
        run(sys.argv[1:])
    except PlotError as error:
        say(str(error))
        return 2
    except MemoryError:
        say("out of memory; plot a --summary, or a smaller figure")
        return 2
    return 0
