"""Follow a page of the manual as its reader would."""

import re
import shlex
from collections.abc import Callable
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
_BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def follow(page: str, command: Callable[[list[str]], object]) -> None:
    """In the working folder, add each titled block to its file, and run the `sh` and Python ones.

    `command` gets the arguments of each call of northsea-p2h.
    """
    for language, name, text in _BLOCK.findall((DOCS / page).read_text(encoding="utf-8")):
        if name:
            with Path(name).open("a", encoding="utf-8") as file:
                file.write(text)
        elif language == "python":
            exec(text, {})
        elif language == "sh":
            for line in text.splitlines():
                command(shlex.split(line.removeprefix("northsea-p2h ")))
