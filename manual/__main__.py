"""Writes the generated pages and the figures into docs/."""

import click

from manual import DOCS
from manual.commands import commands_page


@click.command()
@click.option("--no-figures", is_flag=True, help="Write only the pages, which needs no Chromium.")
def main(no_figures: bool) -> None:
    """Writes docs/commands.md and docs/figures/."""
    (DOCS / "commands.md").write_text(commands_page(), encoding="utf-8", newline="\n")
    if not no_figures:
        from manual.figures import write_figures

        write_figures(DOCS / "figures")


if __name__ == "__main__":
    main()
