#!/usr/bin/env python3
"""Plots wall time and peak RSS against size, for windows, every digit and factorials.

    plot.py standard.tsv huge.tsv --output scaling.svg

It needs matplotlib.
"""
import argparse
import csv
import re
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

Row = dict[str, str]
Curves = dict[str, dict[int, Row]]

# The cases and the title of each column of panels.
TOPICS = [
    (r"pow3-1e\d+", "20 middle digits of a power of 3"),
    (r"all-1e\d+", "every digit of a power of 3"),
    (r"fac-1e\d+", "20 middle digits of a factorial"),
]
# The field, its divisor and the label of each row of panels.
FIGURES = [("wall_seconds", 1, "wall time (s)"), ("peak_rss_bytes", 1e6, "peak RSS (MB)")]
PROGRAMS = ["digitscope", "FLINT", "GMP", "malachite", "dashu", "num-bigint"]
MARKERS = "osD^vP"


def curves_of(rows: list[Row], cases: str) -> Curves:
    """The rows of each program by digit count. A later row replaces an earlier one."""
    curves: Curves = {}
    for row in rows:
        if re.fullmatch(cases, row["case"]):
            # A memory limit follows the name.
            curves.setdefault(row["program"].split()[0], {})[int(row["digits"])] = row
    return curves


def draw(topics: dict[str, Curves]) -> Figure:
    figure = Figure(figsize=(3.4 * len(topics), 5.6), layout="constrained")
    panels = figure.subplots(len(FIGURES), len(topics), sharex="col", sharey="row", squeeze=False)
    lines = {}
    for row, (field, divisor, label) in zip(panels, FIGURES):
        row[0].set_ylabel(label)
        for axes, curves in zip(row, topics.values()):
            axes.grid(alpha=0.3)
            for program, points in curves.items():
                style, digits = PROGRAMS.index(program), sorted(points)
                values = [float(points[count][field]) / divisor for count in digits]
                [lines[program]] = axes.loglog(
                    digits, values, color=f"C{style}", marker=MARKERS[style], markersize=5,
                    linewidth=2.5 if program == "digitscope" else 1.2)
            axes.minorticks_off()
    for top, bottom, title in zip(panels[0], panels[-1], topics):
        top.set_title(title, fontsize=10)
        bottom.set_xlabel("decimal digits of the number")
    figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=len(lines),
                  frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tsv", type=Path, nargs="+", help="figures saved with --tsv")
    parser.add_argument("-o", "--output", type=Path, required=True, help="an .svg or .png file")
    args = parser.parse_args()
    rows = [row for path in args.tsv
            for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t")]
    topics = {title: curves for cases, title in TOPICS if (curves := curves_of(rows, cases))}
    if not topics:
        parser.error("the files hold no case named pow3-1eN, all-1eN or fac-1eN")
    # Text as text keeps the file small.
    matplotlib.rcParams["svg.fonttype"] = "none"
    draw(topics).savefig(args.output, dpi=150)


if __name__ == "__main__":
    main()
