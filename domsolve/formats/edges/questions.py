"""Questions to the user. A flag is advised only once the file has been read with it."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...errors import InputError
from ...graph import Graph
from ..source import Text

_CHOICES: dict[str, dict[str, Any]] = {
    "--header": {"header": True},
    "--no-header": {"header": False},
    "--ignore-extra-columns": {"ignore_extra_columns": True},
    "--columns A,B": {"columns": (1, 2)},
}


class Question(InputError):
    """`answers` says of each flag when it is the right one."""

    def __init__(self, asked: InputError, answers: dict[str, str]) -> None:
        super().__init__(*asked.args)
        self.answers = answers


def advised(read: Callable[[Text], Graph], text: Text) -> Graph:
    """What `read` gives, with its notes. A refusal comes alone."""
    with warnings.catch_warnings(record=True, action="always") as notes:
        try:
            graph = read(text)
        except Question as question:
            raise _with_advice(read, text, question) from None
    for note in notes:
        warnings.warn(note.message, stacklevel=2)
    return graph


def _with_advice(read: Callable[[Text], Graph], text: Text, question: Question) -> InputError:
    tried = {when: _follow(read, text, flag) for flag, when in question.answers.items()}
    advice = ", or ".join(
        f"{way} {when}".rstrip() for when, way in tried.items() if isinstance(way, str)
    )
    if isinstance(likeliest := next(iter(tried.values())), str):
        return InputError(f"{question} Say {advice}")
    if not advice:
        return likeliest
    cause = str(likeliest).removeprefix(text.name).lstrip(",: ")
    return InputError(f"{question} Say {advice}; otherwise, {cause}")


def _follow(read: Callable[[Text], Graph], text: Text, flag: str) -> str | InputError:
    """The flag with any others that it needs, or the refusal that it leads to."""
    chosen = replace(text, **_CHOICES[flag])
    if chosen == text:
        return text.error("it can't be read as a table of edges")
    if flag == "--columns A,B":  # which they are is for the user to say
        return flag
    try:
        read(chosen)
    except Question as question:
        way = _follow(read, chosen, next(iter(question.answers)))
        return f"{flag} {way}" if isinstance(way, str) else way
    except InputError as error:
        return error
    return flag
