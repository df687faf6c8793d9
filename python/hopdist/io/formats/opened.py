"""What the reader of each graph format is given."""

import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from io import BytesIO

from ..._runtime.cached import cached_property
from ..._runtime.paths import PathLike
from ...data.columns import Chosen
from ..tables.rows import Table
from ..tables.source import Source
from ..tables.text import Text, decode

# For a signature: any blank lines and comments.
NOTES = r"(?:\s*+[#%].*+)*+\s*+"


@dataclass
class Opened:
    """A file and the options of `read_graph`. It is decoded and split only if a reader asks."""

    path: PathLike
    source: Source
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    columns: Chosen | None = None
    comments: str | None = None
    bipartite: bool = False
    decoded_as: str | None = None
    asked: str | None = None  # The format that was named.

    @cached_property
    def text(self) -> Text:
        text = decode(replace(self.source, member=None), self.encoding)
        # A large file's bytes need not stay beside its text.
        self.source, self.decoded_as = replace(self.source, data=text.data), text.encoding
        return text

    @cached_property
    def table(self) -> Table:
        return Table(self.text, self.delimiter, self.comments)


def starts_like(signature: str) -> Callable[[Opened], bool]:
    """Recognises text whose start matches a regular expression, in either case."""
    return lambda file: re.match(signature, file.text.start, re.IGNORECASE) is not None


def zip_with(member: str) -> Callable[[Opened], bool]:
    """Recognises a zip file that has this member."""

    def recognise(file: Opened) -> bool:
        data = file.source.data
        return data[:4] == b"PK\3\4" and member in zipfile.ZipFile(BytesIO(data)).namelist()

    return recognise
