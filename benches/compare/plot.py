#!/usr/bin/env python3
"""Plots wall time and peak RSS against size for the base-10 powers of 3. Needs matplotlib.

    plot.py standard.tsv huge.tsv --output scaling.svg
"""
import argparse
import csv
from pathlib import Path

from matplotlib.figure import Figure

Row = dict[str, str]
Series = dict[str, dict[int, Row]]

# The column, its divisor and the title of each panel.
PANELS = [("wall_seconds", 1, "wall time (s)"), ("peak_rss_bytes", 1e6, "peak RSS (MB)")]
MARKERS = "osD^vP"


def read_series(paths: list[Path]) -> Series:
    """The rows of each program by digit count. A later row replaces an earlier one."""
    series: Series = {}
    for path in paths:
        for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t"):
            if row["expression"].startswith("3^") and row["base"] == "10":
                label = row["program"].replace("gmp", "GMP")
                if label == "digitscope":
                    label += f", {row['threads']} thread" + "s" * (row["threads"] != "1")
                series.setdefault(label, {})[int(row["digits"])] = row
    return series


def draw(series: Series) -> Figure:
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    for axes, (column, divisor, title) in zip(figure.subplots(1, 2), PANELS):
        for index, (label, rows) in enumerate(series.items()):
            digits = sorted(rows)
            values = [float(rows[count][column]) / divisor for count in digits]
            axes.loglog(digits, values, label=label, marker=MARKERS[index % len(MARKERS)],
                        markersize=5, linewidth=2.5 if label.startswith("digitscope") else 1.2)
        axes.set(title=title, xlabel="decimal digits of $3^t$")
        axes.grid(alpha=0.3)
    figure.legend(handles=figure.axes[0].lines, loc="outside lower center", ncols=len(series),
                  frameon=False, fontsize=9)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tsv", type=Path, nargs="+", help="figures saved with --tsv")
    parser.add_argument("-o", "--output", type=Path, required=True, help="an .svg or .png file")
    args = parser.parse_args()
    series = read_series(args.tsv)
    if not series:
        parser.error("the files hold no base-10 power of 3")
    draw(series).savefig(args.output, dpi=150)


if __name__ == "__main__":
    main()
