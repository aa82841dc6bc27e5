"""Short ways to run a command on typed-in embedments, in the test's own process."""

from click.testing import CliRunner

from bimcheck.cli import main
from tests.helpers import write_toml


def typed_file(folder, *embedments):
    """Writes a file of these typed-in embedments."""
    return write_toml(folder / "some.embed.toml", embedment=embedments)


def command(*arguments):
    """Runs bimcheck with these arguments, and returns click's result."""
    return CliRunner().invoke(main, [*map(str, arguments)])
