"""The page docs/commands.md, from the commands' own help."""

import inspect

import click

from bimcheck.cli import main
from bimcheck.results.exit_codes import EXIT_ERROR, EXIT_GATE_TRIPPED, EXIT_INTERRUPTED, EXIT_OK

# Fixed, so that the page does not depend on the terminal in which it is made.
_WIDTH = 88

_OPENING = """\
# Commands

This page is generated from the commands' own help, which `bimcheck COMMAND --help` prints.
`bimcheck --version` prints the release. `python -m bimcheck` does the same as `bimcheck`."""

_CLOSING = f"""\
## Exit codes

| Code | Meaning |
|---|---|
| {EXIT_OK} | The command ran, and no [gate](nightly.md#exit-codes-and-gates) was tripped. |
| {EXIT_GATE_TRIPPED} | A gate was tripped. |
| {EXIT_ERROR} | Some input could not be used, or bimcheck itself broke off. |
| {EXIT_INTERRUPTED} | The run was interrupted. |

Set the environment variable `BIMCHECK_TRACEBACK=1` to see the details of an internal error."""


def commands_page() -> str:
    """The text of the page."""
    root = click.Context(main, info_name="bimcheck", **main.context_settings)
    sections = [
        _section(click.Context(command, parent=root, info_name=name))
        for name, command in sorted(main.commands.items())
    ]
    return "\n\n".join([_OPENING, *sections, _CLOSING]) + "\n"


def _section(context: click.Context) -> str:
    """A command's heading and description, and then its usage and options as it prints them."""
    command = context.command
    formatter = click.HelpFormatter(width=_WIDTH)
    command.format_usage(context, formatter)
    command.format_options(context, formatter)
    command.format_epilog(context, formatter)
    description = inspect.cleandoc(command.help or "").replace("\b\n", "")
    usage = f"```text\n{formatter.getvalue()}```"
    return "\n\n".join([f"## {context.command_path}", description, usage])
