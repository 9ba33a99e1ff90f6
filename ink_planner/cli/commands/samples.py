"""`ink-planner samples`."""

import click

from ink_planner.api.plants import samples
from ink_planner.cli import console, options

KEYS = ("name", "kind", "description", "origin")


@click.command("samples")
@click.option("--origin", is_flag=True, help="Also say where each sample's figures come from.")
@options.json_option
def command(origin: bool) -> None:
    """List the sample plants. Use one as sample:NAME."""
    found = samples()
    lines = console.aligned([(f"sample:{s.name}", s.kind, s.description) for s in found])
    if origin:
        indent = " " * 6
        lines = [
            f"{line}\n{click.wrap_text(sample.origin, 100, indent, indent, True)}\n"
            for line, sample in zip(lines, found, strict=True)
        ]
    else:
        lines += ["", "Several are reconstructed or synthetic: --origin says which, and from what."]
    listed = [{key: getattr(sample, key) for key in KEYS} for sample in found]
    console.answer({"summary": {"samples": len(found)}, "samples": listed}, lines)
