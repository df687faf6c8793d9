"""Files that are not text, known by their first bytes so that a message can name them."""

import re

from .source import Source

_TABLE = "save the table as CSV"
_GRAPH = "save the graph as GraphML or an edge list"
_KNOWN = {
    rb"PK\x03\x04": f"an archive, or a document that is no spreadsheet; {_TABLE}",
    rb"\xd0\xcf\x11\xe0": f"an Office document; {_TABLE}",
    rb"FEA1.{0,99}\0": "a Feather file of version 1; save it in version 2",
    rb"ORC.{0,99}\0|Obj\x01": f"an ORC or Avro file; {_TABLE}",
    rb"\x93NUMPY": f"a NumPy array; {_TABLE}",
    rb"MATLAB 7\.3 MAT": "a MATLAB file of version 7.3, which is HDF5; save it with -v7",
    rb"MATLAB 5\.0 MAT": f"a MATLAB file; {_TABLE}",
    rb"\x89HDF\r\n|CDF[\x01\x02\x05]": f"an HDF5 or NetCDF file; {_TABLE}",
    rb"SQLite format 3\0": f"an SQLite database; {_TABLE}",
    rb".{8}DUCK.\0": f"a DuckDB database; {_TABLE}",
    rb"RD[ABX][23]\n|[BX]\n\0\0\0[\x02\x03]|A\n[23]\n\d{6}\n\d{6}\n": f"R data; {_TABLE}",
    rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\0": f"a Stata file; {_TABLE}",
    rb"\$FL[23]@|\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": f"an SPSS or SAS file; {_TABLE}",
    rb"\x80[\x02-\x05]|c(copy_reg|igraph)\n\w+\n|\([dl]p\d\n|[\]}]q\0": (
        f"a pickle, which is never opened since it can run code; {_GRAPH}"
    ),
    rb"\xe2\x9b\xbe gt": f"in graph-tool's binary format; {_GRAPH}",
    rb"nkbg\d{3}\0": f"in NetworKit's binary format; {_GRAPH}",
    rb"7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18|\x1f\x9d": (
        "packed with 7-Zip, RAR, LZ4 or compress; unpack it first"
    ),
    rb"%PDF-\d|\x89PNG|\xff\xd8\xff|GIF8[79]a": f"a PDF file or a picture; {_GRAPH}",
    rb"version https://git-lfs": "a Git LFS pointer; fetch the data with git lfs pull",
}


def refuse_binary(source: Source) -> None:
    """Raise a ValueError that names the kind of file, if it is one of these."""
    for signature, what in _KNOWN.items():
        if re.match(signature, source.data, re.DOTALL):
            raise ValueError(f"{source.name} is {what}")
