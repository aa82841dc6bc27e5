"""`bimcheck help`: the manual, as it was installed."""

import click


@click.command("help")
@click.argument("topic", required=False)
def help_command(topic: str | None) -> None:
    """Read the manual. A TOPIC is a page, a setting or a finding's code.

    With no TOPIC, lists the pages.
    """
    from bimcheck.cli import manual
    from bimcheck.cli.terminal import say

    text = manual.look_up(topic) if topic else manual.contents()
    for line in text.expandtabs().splitlines():
        say(line)
