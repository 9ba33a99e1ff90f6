"""Lists that were printed for the eye, with ruled lines and columns of a fixed width."""

import re

RULE = re.compile(r"[\s|+:\u2500-\u257f]*(?:[-=_\u2500\u2501\u2550]{3}[-=_\s|+:\u2500-\u257f]*)")
_BARS = str.maketrans("\u2502\u2503\u2551", "|||")


def unruled(text: str) -> str:
    """A ruled list with `|` between its cells, and every line in its place; other text as it is."""
    if not re.search(r"[-=_\u2500\u2501\u2550]{3}", text[:20_000]):
        return text
    lines = re.split(r"\r\n|\r|\n", text.replace("\f", ""))
    rules = {n for n, line in enumerate(lines) if len(line) < 2000 and RULE.fullmatch(line)}
    if not rules or min(rules) > 30:
        return text
    lines = ["" if n in rules else line.translate(_BARS).rstrip() for n, line in enumerate(lines)]
    boxed = [n for n, line in enumerate(lines) if line.lstrip().startswith("|")]
    if 2 * len(boxed) > sum(map(bool, lines)) - 3 and boxed and '"' not in lines[boxed[0]]:
        # Between the boxes of two pages stands only the heading of a page.
        between = range(boxed[0], boxed[-1])
        is_open = {n for n in between if "|" not in lines[n]}
        kept = ("" if n in is_open else line for n, line in enumerate(lines))
        return "\n".join(kept)
    top = next(
        (n - 1 for n in sorted(rules) if n and lines[n - 1] and _is_wide(lines[n - 1])), None
    )
    if top is None or any(mark in lines[top] for mark in "\t;,|"):
        return text
    return "\n".join([*lines[:top], *_cut(lines[top:])])


def _is_wide(line: str) -> bool:
    return len(line.split()) > 1


def _cut(lines: list[str]) -> list[str]:
    """Cut where every line has a space. What has no heading goes with the cell before it."""
    width = max(map(len, lines))
    body = [line for line in lines if not re.match(r"\(\d+ (rows?|rijen|zeilen)\b", line.lower())]
    padded = [line.ljust(width) for line in body if line]
    outline = "".join("#" if "".join(marks).strip() else " " for marks in zip(*padded, strict=True))
    starts = [0]
    for block in re.finditer("#+", outline):
        is_headed = lines[0][block.start() : block.end()].strip()
        is_apart = outline[: block.start()].endswith("  ") or lines[0][: block.start()][-2:] == "  "
        has_cells = any(line[block.start() : block.end()].strip() for line in padded[1:])
        if is_headed and (is_apart or has_cells) and outline[: block.start()].strip():
            starts.append(block.start())
    spans = list(zip(starts, [*starts[1:], width], strict=True))
    kept = set(body)
    return [
        "|".join(line[a:b].strip() for a, b in spans) if line and line in kept else ""
        for line in lines
    ]
