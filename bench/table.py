# SPDX-License-Identifier: BSD-2-Clause
"""The rows that the benchmarks of tiled video print."""

from dataclasses import dataclass, field

SIZES = ["720x576", "1920x1080", "3840x2160"]

Limits = float | tuple[float | None, float | None, float | None] | None


@dataclass
class Row:
    """For each size, the worst ratio among the cases that the row covers, and its upper limit."""

    title: str
    limits: Limits = None
    figures: dict[str, float] = field(default_factory=dict)

    def add(self, size: str, figure: float) -> None:
        self.figures[size] = max(figure, self.figures.get(size, figure))

    def cell(self, size: str) -> str:
        if size not in self.figures:
            return ""
        limit = self.limits[SIZES.index(size)] if isinstance(self.limits, tuple) else self.limits
        figure = round(self.figures[size], 2)
        if limit is None:
            return f"{figure:.2f}"
        return f"{figure:.2f} ({'pass' if figure <= limit else 'miss'}: {limit})"


def print_table(rows: list[Row]) -> None:
    print("\n| " + " | ".join(["Measure", *SIZES]) + " |\n" + "|---" * (1 + len(SIZES)) + "|")
    for row in rows:
        if row.figures:
            print("| " + " | ".join([row.title, *map(row.cell, SIZES)]) + " |")
