# SPDX-License-Identifier: BSD-2-Clause
"""A bar chart of ratios, as SVG."""

from dataclasses import dataclass
from html import escape
from pathlib import Path

WIDTH = 820
LEFT = 140
BARS_WIDTH = 300
TOP = 56
ROW = 22


@dataclass
class Bar:
    name: str
    ratio: float
    note: str


def text(x: float, y: float, content: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {attributes}>{escape(content)}</text>'


def write_chart(path: Path, title: str, bars: list[Bar]) -> None:
    scale = BARS_WIDTH / max([1.25, *(bar.ratio for bar in bars)])
    bottom = TOP + ROW * len(bars)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 12}" '
        'font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        text(10, 22, title, 'font-size="14" font-weight="bold"'),
    ]
    for index, bar in enumerate(bars):
        top = TOP + ROW * index
        parts += [
            text(LEFT - 8, top + 13, bar.name, 'text-anchor="end"'),
            f'<rect x="{LEFT}" y="{top}" width="{bar.ratio * scale:.0f}" height="{ROW - 5}" '
            'fill="#2f6fb0"/>',
            text(LEFT + 6, top + 13, f"{bar.ratio:.2f}", 'fill="white"'),
            text(LEFT + BARS_WIDTH + 12, top + 13, bar.note, 'fill="#555"'),
        ]
    parts += [
        f'<path d="M{LEFT + scale:.0f} {TOP - 6}V{bottom}" stroke="#c0392b"/>',
        text(LEFT + scale, TOP - 10, "memcpy", 'text-anchor="middle" fill="#c0392b"'),
        "</svg>",
    ]
    path.write_text("\n".join(parts) + "\n")
