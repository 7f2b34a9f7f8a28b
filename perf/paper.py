#!/usr/bin/env python3
"""Tables and plots from what francis-paper prints, beside the paper's own figures."""

import argparse
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from report import Row, duration, markdown

Record = dict[str, Any]
PAPER_SECONDS = {1000: 25, 8000: 484 * 60}
PAPER_SHIFTS = 1.7
PANELS: dict[str, Callable[[Record], float]] = {
    "seconds": lambda r: r["seconds"],
    "cube root of the seconds": lambda r: r["seconds"] ** (1 / 3),
    "double shifts for each eigenvalue": lambda r: r["double_shifts"] / r["n"],
    "‖QᵀQ − I‖": lambda r: r["orthogonality"],
    "‖QᵀAQ − T‖": lambda r: r["residual"],
}


def of(records: list[Record], experiment: str) -> list[Record]:
    return [record for record in records if record["experiment"] == experiment]


def size_rows(records: list[Record]) -> Iterator[Row]:
    for r in sorted(of(records, "size"), key=lambda r: (r["method"], r["n"])):
        times = [duration(r["seconds"]), f"{PAPER_SECONDS[r['n']]} s" if r["n"] in PAPER_SECONDS else ""]
        figures = [f"{r['double_shifts'] / r['n']:.2f}", f"{r['orthogonality']:.1e}", f"{r['residual']:.1e}"]
        yield [r["method"], str(r["n"]), r["entries"], *times, *figures]


def convergence_rows(records: list[Record]) -> Iterator[Row]:
    for r in sorted(of(records, "convergence"), key=lambda r: (r["n"], r["method"])):
        each = [duration(r["seconds"] / r["count"]), f"{r['double_shifts'] / r['count'] / r['n']:.2f}"]
        yield [str(r["n"]), r["method"], r["entries"], f"{r['count']:,}", str(r["failures"]), *each]


def update_rows(records: list[Record]) -> Iterator[Row]:
    for r in of(records, "updates"):
        yield [
            str(r["n"]),
            duration(r["in_place"]),
            duration(r["rank_one"]),
            f"{r['rank_one'] / r['in_place']:.1f}",
            "about 7",
        ]


def stall_rows(records: list[Record]) -> Iterator[Row]:
    sweeps: dict[float, Row] = {}
    for r in of(records, "matrix_3"):
        sweeps.setdefault(r["epsilon"], []).append(str(r["sweeps"]) if r["sweeps"] >= 0 else "over 10⁶")
    return ([f"{epsilon:g}", *counts] for epsilon, counts in sweeps.items())


def tables(records: list[Record]) -> str:
    sizes = ["path", "n", "entries", "time", "the paper's", "double shifts ÷ n", "‖QᵀQ − I‖", "‖QᵀAQ − T‖"]
    samples = ["n", "path", "entries", "matrices", "failures", "time for each", "double shifts ÷ n"]
    parts = [
        markdown("Time, shifts and errors", sizes, size_rows(records)),
        markdown("Convergence", samples, convergence_rows(records)),
        markdown(
            "Reflector updates",
            ["n", "in place", "rank-one matrix", "ratio", "the paper's"],
            update_rows(records),
        ),
        markdown("Sweeps on matrix (3)", ["ε", "paper", "reference", "tuned"], stall_rows(records)),
    ]
    return "\n".join(parts)


def plot(records: list[Record], path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    series: dict[tuple[str, str], list[Record]] = {}
    for record in of(records, "size"):
        series.setdefault((record["method"], record["entries"]), []).append(record)
    picture = Figure(figsize=(11, 6.5), layout="constrained")
    panels = [
        picture.add_subplot(2, 3, k + 1, xlabel="order n", title=title) for k, title in enumerate(PANELS)
    ]
    for axes, value in zip(panels, PANELS.values(), strict=True):
        for (method, entries), points in series.items():
            style = ("C0" if method == "tuned" else "C1") + ("o-" if entries.startswith("U") else "x:")
            axes.plot(
                [r["n"] for r in points], [value(r) for r in points], style, label=f"{method}, {entries}"
            )
        axes.grid(alpha=0.3)
    times, roots, shifts, *errors = panels
    times.plot(list(PAPER_SECONDS), list(PAPER_SECONDS.values()), "ks--", label="the paper, on its laptop")
    roots.plot(list(PAPER_SECONDS), [seconds ** (1 / 3) for seconds in PAPER_SECONDS.values()], "ks--")
    shifts.axhline(PAPER_SHIFTS, color="k", linestyle="--")
    shifts.set(xscale="log", ylim=(0, None))
    for axes in (times, *errors):
        axes.set(xscale="log", yscale="log")
    orders = sorted({record["n"] for record in of(records, "size")})
    for axes in (times, shifts, *errors):
        axes.set_xticks(orders, [str(n) for n in orders])
        axes.set_xticks([], minor=True)
    picture.legend(*times.get_legend_handles_labels(), loc="center", bbox_to_anchor=(0.84, 0.27))
    with rc_context({"svg.fonttype": "none"}):
        picture.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("picture", type=Path, nargs="?")
    arguments = parser.parse_args()
    records = [json.loads(line) for line in arguments.results.read_text().splitlines()]
    print(tables(records))
    if arguments.picture:
        plot(records, arguments.picture)


if __name__ == "__main__":
    main()
