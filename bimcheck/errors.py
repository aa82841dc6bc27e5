"""The one exception that users are meant to see."""


class InputError(Exception):
    """Input that cannot be used. Its text names the file, the place, the problem and the cure."""

    def __init__(self, file: object, problem: str, cure: str, place: str = "") -> None:
        super().__init__(str(file), problem, cure, place)

    def __str__(self) -> str:
        file, problem, cure, place = self.args
        where = f"{file}, {place}" if place else file
        return f"{where}: {problem.rstrip('.')}. {cure}"
