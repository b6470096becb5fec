import pytest

from rulesengine.data import delimited
from rulesengine.data.source import read_file


@pytest.fixture(params=["by hand", "by Arrow", "in blocks"])
def read(request, tmp_path, monkeypatch):
    """Reads a text as a file, in each of the ways that files of different sizes are read."""
    if request.param != "by hand":
        monkeypatch.setattr(delimited, "ARROW_FROM_BYTES", 1)
    if request.param == "in blocks":
        monkeypatch.setattr(delimited, "BLOCK_BYTES", 8)

    def read(schema, content, **mapping):
        path = tmp_path / f"{schema.name}.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_file(path, schema, mapping or None)

    return read
