import gzip
import io
import os
import pickle
from pathlib import Path

import elco
import pytest


def test_streams_from_paths_and_files(often, tmp_path):
    text = (often.to_hoa() + (~often).to_hoa()) * 500
    path = tmp_path / "stream.hoa.gz"
    path.write_bytes(gzip.compress(text.encode()))
    for source in (path, str(path), io.StringIO(text), io.BytesIO(text.encode())):
        assert "".join(a.to_hoa() for a in elco.read_stream(source)) == text


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_an_automaton_arrives_before_the_pipe_closes(often, mode):
    reader, writer = os.pipe()
    with open(reader, mode) as source, open(writer, "w") as sink:
        stream = elco.read_stream(source)
        for _ in range(2):
            print(often.to_hoa(), file=sink, flush=True)
            assert next(stream).name == often.name


def test_a_fault_has_its_place(often, tmp_path):
    path = tmp_path / "bad.hoa"
    path.write_text(often.to_hoa() + "HOA: v1\nAcceptance: 0 x")
    stream = elco.read_stream(path)
    assert next(stream).state_count == 1
    with pytest.raises(elco.ParseError, match="bad.hoa:.*automaton 2") as caught:
        next(stream)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.column) == (often.to_hoa().count("\n") + 2, 15)
    assert str(error) == str(caught.value)


def test_every_invalid_file_is_refused():
    for path in Path("tests/inputs/invalid").iterdir():
        with pytest.raises(elco.ParseError, match=path.name):
            elco.read(path)
    with pytest.raises(FileNotFoundError):
        elco.read("no-such-file.hoa")


def test_a_file_is_replaced_whole_or_not_at_all(often, tmp_path):
    path = tmp_path / "out.hoa"
    often.write(path)
    with pytest.raises(elco.UsageError, match="hoa, dot"):
        often.write(path, format="png")
    with pytest.raises(FileNotFoundError, match="missing"):
        often.write(tmp_path / "missing" / "out.hoa")
    assert path.read_text() == often.to_hoa()
    assert list(tmp_path.iterdir()) == [path]


def test_latin_1_names_are_text_and_keep_their_bytes(tmp_path):
    automaton = elco.parse(b'HOA: v1 AP: 1 "caf\xe9" Acceptance: 0 t --BODY-- --END--')
    assert automaton.propositions == ["café"] and '"café"' in automaton.to_hoa()
    automaton.write(tmp_path / "out.hoa")
    assert b'"caf\xe9"' in (tmp_path / "out.hoa").read_bytes()
