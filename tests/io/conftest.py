import pytest


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    """file(text or bytes, name) writes a file and gives its path."""
    folder = tmp_path_factory.mktemp("files")

    def write(content, name="table.txt"):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
