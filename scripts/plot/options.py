"""The command line. help.txt describes it, for --help, the manual page and the completion."""
from __future__ import annotations

import argparse
import os
import re
from typing import Callable, NoReturn

from .errors import PlotError, find_name, unknown
from .plan import KINDS

FORMATS = ("png", "svg", "pdf", "csv")
DECIMAL_MARKS = {"point": ".", "comma": ","}
MAX_INCHES = 50
DPI_RANGE = range(30, 1201)


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise PlotError(f"{message}; see 'lzhide-plot --help'")


def one_of(kind: str, names: tuple[str, ...]) -> Callable[[str], str]:
    return lambda typed: find_name(kind, typed, names)


def column_list(typed: str) -> list[str]:
    return typed.split(",")


def log_axes(typed: str) -> set[str]:
    if not re.fullmatch(r"none|[xyz](,?[xyz])*", typed.lower()):
        raise PlotError(f"--log takes x, y, xy, z or none, not '{typed}'")
    return set(typed.lower()) & set("xyz")


def inches(typed: str) -> tuple[float, float]:
    match = re.fullmatch(r"(\d+\.?\d*)[xX](\d+\.?\d*)", typed)
    if not match or not all(2 <= float(side) <= MAX_INCHES for side in match.groups()):
        raise PlotError(f"--size takes two sides of 2 to {MAX_INCHES} inches, such as 6.4x4.2, "
                        f"not '{typed}'")
    return float(match[1]), float(match[2])


def dots_per_inch(typed: str) -> int:
    if not typed.isdecimal() or int(typed) not in DPI_RANGE:
        raise PlotError(f"--dpi takes {DPI_RANGE[0]} to {DPI_RANGE[-1]}, not '{typed}'")
    return int(typed)


def make_parser() -> Parser:
    parser = Parser(add_help=False, allow_abbrev=False)
    add = parser.add_argument
    add("-o", "--output", default="-")
    add("--format", type=one_of("format", FORMATS))
    add("--kind", type=one_of("kind", KINDS))
    for axis in "xyz":
        add(f"-{axis}", f"--{axis}", default="")
    add("-g", "--group", type=column_list, action="extend", default=[])
    add("-p", "--panel", type=column_list, action="extend", default=[])
    add("-w", "--where", action="append", default=[])
    add("--log", type=log_axes)
    add("--title")
    add("--xlabel")
    add("--ylabel")
    add("--size", type=inches)
    add("--dpi", type=dots_per_inch, default=200)
    add("--encoding")
    add("--decimal", type=lambda typed: DECIMAL_MARKS[find_name("mark", typed, [*DECIMAL_MARKS])])
    add("input", nargs="?", default="-")
    return parser


def format_of(path: str) -> str:
    extension = os.path.splitext(path)[1][1:].lower()
    if extension and extension not in FORMATS:
        raise PlotError(f"{path}: cannot write .{extension}; the formats are {', '.join(FORMATS)}")
    return extension or "png"


def parse_options(argv: list[str]) -> argparse.Namespace:
    parser = make_parser()
    options, rest = parser.parse_known_args(argv)
    if rest and rest[0].startswith("-") and rest[0] != "-":
        names = [f"--{name}" for name in [*vars(options), "help", "version"] if name != "input"]
        raise unknown("option", rest[0].partition("=")[0], names)
    if rest:
        raise PlotError(f"one CSV is plotted at a time, so '{rest[0]}' is one too many")
    options.format = options.format or format_of(options.output)
    return options
