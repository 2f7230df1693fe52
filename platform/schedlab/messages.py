"""Messages for people. They go to standard error, so that standard output stays parseable."""

from functools import cache

from rich.console import Console

COMPILING = "Compiling the solver. This happens once per machine and takes up to half a minute."


@cache
def console() -> Console:
    # Names from users' files must never be read as markup.
    return Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)


def say(message: str) -> None:
    console().print(message)


def warn(message: str) -> None:
    console().print(f"warning: {message}", style="yellow")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
