"""Failures that a user can mend, and names that were mistyped."""
from __future__ import annotations

import difflib
import re
from typing import Callable, Sequence

# Takes a remark on something that was left out or assumed.
Warn = Callable[[str], None]


class PlotError(Exception):
    """Its message is one line: the cause and, where there is one, the cure."""


def fold(name: str) -> str:
    """Names are equal whatever their letter case, and with a space or '-' for '_'."""
    return re.sub(r"[\s-]+", "_", name.strip().lower())


def unknown(kind: str, typed: str, names: Sequence[str]) -> PlotError:
    nearest = max(names, key=lambda name: difflib.SequenceMatcher(None, fold(typed),
                                                                  fold(name)).ratio())
    return PlotError(f"unknown {kind} '{typed}'; did you mean '{nearest}'?")


def find_name(kind: str, typed: str, names: Sequence[str]) -> str:
    for name in names:
        if fold(name) == fold(typed):
            return name
    raise unknown(kind, typed, names)
