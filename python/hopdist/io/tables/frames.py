"""Tables that are not text: spreadsheets, Parquet and Feather, each through an optional library.

They can be turned into tab-separated text, so that all tables share one set of rules.
"""

import io
import re
from collections.abc import Iterable
from typing import Any

from ..._runtime.apart import call_apart
from ..._runtime.archive import DAMAGE
from ..._runtime.optional import optional_import
from .source import STEP_BYTES, Source, require_room

_NEEDS_QUOTES = re.compile(r'["\t\r\n]|^[^#%].*[\s,;]')


def is_workbook(source: Source) -> bool:
    """Whether a file is one of Excel's, or an OpenDocument spreadsheet."""
    if (data := source.data).startswith(b"PK\3\4"):
        return (
            b"xl/workbook." in data
            or b"opendocument.spreadsheet" in data[:200]
            or (source.suffix == ".ods")
        )
    return data.startswith(b"\xd0\xcf\x11\xe0") and "ook\0".encode("utf-16-le") in data


def is_parquet(source: Source) -> bool:
    """Whether a file starts as Parquet does."""
    return source.data.startswith(b"PAR1\x15")


def is_feather(source: Source) -> bool:
    """Whether a file is Feather of version 2, which is Arrow's own format, or an Arrow stream."""
    return re.match(rb"(?s)ARROW1\0|\xff{4}..\0\0", source.data) is not None


def as_text(source: Source) -> Source:
    """The file itself, unless it is one of these."""
    if is_workbook(source):
        return sheet_text(source)
    if is_parquet(source) or is_feather(source):
        return frame_text(source, read_frame(source))
    return source


def sheet_text(source: Source) -> Source:
    """The sheet that ``member`` names, or the only one that is filled. Rows keep their numbers."""
    optional_import("python_calamine", f"reading the spreadsheet {source.name}")
    try:  # A sheet is held densely, and one far cell would kill the process.
        sheets = call_apart(_sheets, source.data, source.member)
    except ChildProcessError as error:
        raise ValueError(f"{source.name} cannot be read as a spreadsheet: {error}") from None
    name = list(sheets)[source.choose(list(sheets), "sheet")]
    return Source(f"{source.name}/{name}", ".tsv", sheets[name])


def read_frame(source: Source) -> Any:
    """The pandas data frame in a Parquet or Feather file."""
    source.refuse_member()
    kind = "Feather" if is_feather(source) else "Parquet"
    arrow = optional_import("pyarrow", f"reading the {kind} file {source.name}")
    try:
        buffer = arrow.BufferReader(source.data)
        if kind == "Parquet":
            reader = optional_import("pyarrow.parquet", kind).ParquetFile(buffer)
            schema, batches = reader.schema_arrow, reader.iter_batches(use_threads=False)
        elif source.data.startswith(b"ARROW1"):
            reader = arrow.ipc.open_file(buffer)
            schema, batches = reader.schema, map(reader.get_batch, range(reader.num_record_batches))
        else:
            batches = arrow.ipc.open_stream(buffer)
            schema = batches.schema
        kept: list[Any] = []
        for batch in batches:
            batch.validate(full=True)
            if kept or batch.nbytes > 1 << 20:
                require_room(STEP_BYTES + 2 * batch.nbytes, source.name)
            kept.append(batch)
        table = arrow.Table.from_batches(kept, schema)
        require_room(3 * table.nbytes + 100 * table.num_rows, source.name)
        return table.to_pandas(integer_object_nulls=True, use_threads=False)
    except (*DAMAGE, arrow.ArrowException) as error:
        raise ValueError(f"{source.name} cannot be read as {kind}: {error}") from None


def has_header(frame: Any) -> bool:
    """Whether a frame's labels do more than count its columns."""
    return list(map(str, frame.columns)) != list(map(str, range(frame.shape[1])))


def is_square(frame: Any) -> bool:
    """Whether a frame has the same labels along both axes, and they do more than count."""
    square = len(frame) == frame.shape[1] and has_header(frame)
    return square and set(map(str, frame.columns)) == set(map(str, frame.index))


def has_side(frame: Any) -> bool:
    """Whether a frame's index does more than number its rows."""
    return is_square(frame) or any(frame.index.names) or frame.index.dtype.kind not in "iu"


def frame_text(source: Source, frame: Any) -> Source:
    """A frame as text, with its labels unless they only count."""
    require_room(150 * frame.size, source.name)
    side = has_side(frame)
    top = [*(frame.index.names if side else ()), *frame.columns]
    rows = frame.to_numpy(object, na_value=None).tolist()
    if side:
        labels = frame.index.to_frame().to_numpy(object, na_value=None).tolist()
        rows = [left + right for left, right in zip(labels, rows, strict=True)]
    head = _text([top], data=True) if side or has_header(frame) else b""
    return Source(source.name, ".tsv", head + _text(rows, data=True))


def _sheets(data: bytes, member: str | None) -> dict[str, bytes]:
    """The sheets to choose from, of which the one that will be chosen has its text."""
    book = optional_import("python_calamine", "").CalamineWorkbook.from_filelike(io.BytesIO(data))
    filled: dict[Any, Any] = {}
    for name in [member] if member in book.sheet_names else book.sheet_names:
        if (sheet := book.get_sheet_by_name(name)).start is not None or name == member:
            filled[name] = sheet
    if len(filled) > 1:
        return dict.fromkeys(filled, b"")
    return {
        name: b"\n" * (sheet.start or (0,))[0] + _text(sheet.to_python(), data=False)
        for name, sheet in filled.items()
    }


def _text(rows: Iterable[Iterable[Any]], data: bool) -> bytes:
    """With ``data``, no row can be taken for a comment."""

    def cell(value: Any) -> str:
        if isinstance(value, bool) or (isinstance(value, float) and value.is_integer()):
            return str(int(value))
        text = "" if value is None else str(value)
        if _NEEDS_QUOTES.search(text) or (data and text.startswith(("#", "%"))):
            return '"' + text.replace('"', '""') + '"'
        return text

    return "".join("\t".join(map(cell, row)) + "\n" for row in rows).encode(errors="replace")
