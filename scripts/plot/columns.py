"""What the columns of lzhide's CSV mean: which are measured, their titles, how they add up."""
from __future__ import annotations

TITLES = {
    "file": "File",
    "method": "Method",
    "input_bytes": "Input size (bytes)",
    "output_bytes": "Output size (bytes)",
    "baseline_bytes": "Size with nothing hidden (bytes)",
    "prefix_bytes": "Prefix length (bytes)",
    "capacity_bits": "Capacity (bits)",
    "overhead_pct": "Size overhead (%)",
    "bpc": "Bits per character",
    "embedding_rate": "Embedding rate (hidden / output)",
    "phrases": "Phrases",
    "mean_multiplicity": "Mean multiplicity",
    "mean_phrase_bytes": "Mean phrase length (bytes)",
    "mean_match_bytes": "Mean match length (bytes)",
}
UNITS = {"bytes": "bytes", "bits": "bits", "pct": "%", "s": "s", "seconds": "s", "ms": "ms",
         "kib": "KiB"}

# The parameters stand between `method` and the first of these.
ROW_COUNTERS = ("prefix_bytes", "seed", "seeds")
TEXTS = ("file", "method", "status", "error", "sweep", "shard")
PATHS = ("file", "doc", "doc2", "doc3", "dict")
SPREAD_SUFFIXES = ("_sd", "_ci95")

# A ratio's total is its mean over the files, weighted by its denominator.
DENOMINATORS = {"overhead_pct": "baseline_bytes", "bpc": "input_bytes",
                "embedding_rate": "output_bytes", "mean_multiplicity": "long_matches",
                "mean_match_bytes": "matches"}
COUNTS = ("phrases", "matches", "literals", "long_matches")

MORE_IS_BETTER = ("capacity_bits", "embedding_rate", "mean_multiplicity")


def title(column: str) -> str:
    stem, _, unit = column.rpartition("_")
    if column not in TITLES and stem and unit in UNITS:
        return f"{stem.replace('_', ' ').capitalize()} ({UNITS[unit]})"
    return TITLES.get(column, column)


def is_peak(column: str) -> bool:
    return column.startswith("peak_")


def adds_up(column: str) -> bool:
    has_unit = "_" in column and column.rpartition("_")[2] in UNITS.keys() - {"pct"}
    return column in COUNTS or (has_unit and not column.startswith("mean_")
                                and not is_peak(column))


def is_known_metric(column: str) -> bool:
    return (column in TITLES.keys() - set(TEXTS) or column.endswith(SPREAD_SUFFIXES)
            or adds_up(column) or is_peak(column))
