"""Reads a sweep's output as other programs would, for test_sweep_formats.sh."""
import csv
import json
import re
import statistics
import sys
import unicodedata
from collections import defaultdict

Row = dict[str, str]

T_95_AT_4_DEGREES = 2.7764451


def read_csv(path: str) -> list[Row]:
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, strict=True))


def shown(name: str) -> str:
    """The formats for people spell a line break out, and cannot show padding."""
    return name.replace("\n", "\\n").replace("\r", "\\r").strip()


def names_in_markdown(lines: list[str]) -> list[str]:
    rows = [re.findall(r"\|((?:\\.|[^\\|])+)", line) for line in lines]
    assert len({len(row) for row in rows}) == 1
    cells = [row[0].strip() for row in rows[2:]]
    assert not re.search(r"[*_$`<&\[]", re.sub(r"\\.", "", "".join(cells)))
    return [re.sub(r"\\(.)", r"\1", cell) for cell in cells]


def names_in_latex(lines: list[str]) -> list[str]:
    assert (lines[1], lines[3], lines[-2]) == (r"\toprule", r"\midrule", r"\bottomrule")
    rows = [re.split(r"(?<!\\)&", line) for line in lines[4:-2]]
    assert len({len(row) for row in rows}) == 1
    commands = {r"\textbackslash{}": "\\", r"\textbar{}": "|", r"\texttt{\char34}": '"'}
    commands.update({"\\" + special: special for special in "#$%&_{}"})
    known = re.compile("|".join(map(re.escape, commands)))
    cells = [row[0].strip() for row in rows]
    assert not re.search(r'[\\#$%&_{}|"]', known.sub("", "".join(cells)))
    return [known.sub(lambda match: commands[match[0]], cell) for cell in cells]


def names_in_table(lines: list[str]) -> list[str]:
    widths = {sum(1 + (unicodedata.east_asian_width(c) == "W") for c in line) for line in lines}
    assert len(widths) == 1
    return [line.split(" gzips ")[0].strip() for line in lines[1:]]


def check_names(form: str, path: str, *names: str) -> None:
    with open(path, newline="", encoding="utf-8") as file:
        text = file.read()
    if form == "csv":
        found = [row["file"] for row in read_csv(path)]
        expected = ["'" * (name[0] in "=+-@'") + name for name in names]
    elif form == "json":
        rows = json.loads(text)
        assert all(row["input_bytes"] == 400 and row["error"] is None for row in rows)
        found, expected = [row["file"] for row in rows], list(names)
    else:
        read = {"markdown": names_in_markdown, "latex": names_in_latex, "table": names_in_table}
        found, expected = read[form](text.splitlines()), [shown(name) for name in names]
    assert found == expected, (found, expected)


def check_summary(rows_path: str, summary_path: str) -> None:
    """The sweep has five seeds."""
    seeds: dict[tuple[str, ...], dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in read_csv(rows_path):
        for file in row["file"], "(total)":
            seeds[file, row["method"], row["len_th"]][row["seed"]].append(row)
    summary = read_csv(summary_path)
    assert len(summary) == len(seeds)
    for row in summary:
        groups = seeds[row["file"], row["method"], row["len_th"]].values()
        bits, size, text = (
            [sum(float(each[column]) for each in group) for group in groups]
            for column in ("capacity_bits", "output_bytes", "input_bytes"))
        bpc = [8 * over / under for over, under in zip(size, text)]
        assert row["seeds"] == "5" and float(row["input_bytes"]) == text[0]
        for column, values in ("capacity_bits", bits), ("output_bytes", size), ("bpc", bpc):
            deviation = statistics.stdev(values)
            for suffix, expected in (("", statistics.mean(values)), ("_sd", deviation),
                                     ("_ci95", T_95_AT_4_DEGREES * deviation / 5 ** 0.5)):
                assert abs(float(row[column + suffix]) - expected) < 1e-3, (row, column, suffix)


if __name__ == "__main__":
    if sys.argv[1] == "names":
        check_names(*sys.argv[2:])
    else:
        check_summary(*sys.argv[2:])
