import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest

import hopdist as hd
from hopdist._runtime import limits
from hopdist.io.tables import source

EDGES = b"1 2\n2 3\n"


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:bz2") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


PACKED = {
    "gz": gzip.compress(EDGES),
    "bz2": bz2.compress(EDGES),
    "xz": lzma.compress(EDGES),
    "zip": zipped({"a/": b"", "a/g.txt": EDGES, "readme.html": b"x", "__MACOSX/a/._g.txt": b"x"}),
    "nested": zipped({"g.txt.gz": gzip.compress(EDGES)}),
    "konect": tarred({"g/README.g": b"x", "g/meta.g": b"x", "g/out.g": EDGES}),
}


@pytest.mark.parametrize("kind", PACKED)
def test_packed_files_open_by_content(file, kind):
    assert hd.read_graph(file(PACKED[kind])).names.tolist() == [1, 2, 3]


@pytest.mark.parametrize("kind", PACKED)
def test_a_cut_download_is_an_error(file, kind):
    with pytest.raises(ValueError, match="cannot be unpacked"):
        hd.read_graph(file(PACKED[kind][:-12]))


def test_choosing_a_member(file):
    path = file(zipped({"x/a.txt": EDGES, "x/b.txt": b"7 8\n"}))
    with pytest.raises(ValueError, match=r"x/a\.txt, x/b\.txt; choose .*member="):
        hd.read_graph(path)
    assert hd.read_graph(path, member="b.txt").names.tolist() == [7, 8]


def test_netzschleuder_archive_brings_its_nodes(file):
    files = {
        "edges.csv": "# source, target\n0,1\n",
        "nodes.csv": '# index, name, _pos\n0,a,"array([1, 2])"\n1,b,"array([3, 4])"\n2,c,x\n',
        "gprops.csv": "# prop_name, value\n",
    }
    graph = hd.read_graph(file(zipped(files)))
    assert graph.attributes["name"].tolist() == ["a", "b", "c"]


def test_unpacking_stops_when_memory_would_run_out(file, monkeypatch):
    monkeypatch.setattr(source, "_CHUNK_BYTES", 1000)
    monkeypatch.setattr(limits, "_SMALL_BYTES", 0)
    monkeypatch.setattr(limits, "available_memory", lambda: 10_000)
    with pytest.raises(MemoryError, match="reading"):
        hd.read_graph(file(gzip.compress(EDGES * 10_000)))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_that_need_no_telling(file, encoding):
    graph = hd.read_graph(file("Zoë,São João\r\nZoë,O’Neil\r\n".encode(encoding)))
    assert graph.names.tolist() == ["O’Neil", "São João", "Zoë"]


@pytest.mark.parametrize(("name", "encoding"), [("Иван", "cp1251"), ("北京", "gbk")])
def test_other_code_pages_are_not_guessed(file, name, encoding):
    path = file(f"a,b\rb,{name}\r".encode(encoding))
    with pytest.raises(ValueError, match=r"line 2: .*encoding="):
        hd.read_graph(path)
    assert hd.read_graph(path, encoding=encoding).names[2] == name


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("Zoë,a\n".encode() + "Zoë,b\n".encode("cp1252"), "line 2: the byte 0xeb"),
        (b"1 2\n2 3\n3 4\x00\n", "line 3: .* NUL"),
        (zipped({"[Content_Types].xml": b""}), "spreadsheet"),
        (b"version https://git-lfs.github.com/spec/v1\n", "LFS"),
    ],
)
def test_what_is_not_text_is_named(file, data, message):
    with pytest.raises(ValueError, match=message):
        hd.read_graph(file(data))


def test_bad_paths(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        hd.read_graph(tmp_path / "absent")
    with pytest.raises(TypeError, match="path"):
        hd.read_graph(0)
