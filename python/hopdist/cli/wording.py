"""The library's messages, in the command line's terms."""

import re

from .families import flag

# The library's messages suggest keyword arguments, which here are flags.
_OPTION = re.compile(
    r"\b(header|columns|comments|format|encoding|delimiter|member|decimal|drop_missing|unlabelled"
    r"|bipartite|directed|method|given|by|sources|targets|sample|labels)=('[^']*'|\w+)?"
)


def with_flags(message: str) -> str:
    """The message, with flags and commands in place of arguments and methods."""
    return _OPTION.sub(_as_flag, message).replace("simulate()", "`hopdist simulate`")


def _as_flag(option: re.Match[str]) -> str:
    name, value = flag(option[1]), (option[2] or "").replace("None", "none")
    return {"True": name, "False": f"--no-{name[2:]}"}.get(value, f"{name} {value}".strip())
