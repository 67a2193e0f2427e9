"""Compressed files and archives, and the limits that stop a file from filling the memory."""

import bz2
import gzip
import io
import lzma
import tarfile

import numpy as np
import pyarrow as pa
import pytest
from archives import zip_archive
from edge_weights import weights
from pyarrow import parquet

from nx_flowstability._reading import compression

CSV = b"a,b,2\n"


def tar_archive(members):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:bz2") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


COMPRESSED = {
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zip from a Mac": zip_archive({"x/": b"", "x/a.csv": CSV, "__MACOSX/x/._a.csv": b"\0"}),
    "zip with nodes": zip_archive({"nodes.csv": b"id\n", "edges.csv": CSV, "readme.html": b""}),
    "zip with features": zip_archive({"edges.csv": CSV, "edge_x.npy": b"", "big": b"a" * 2**24}),
    "zip of gzip": zip_archive({"a.csv.gz": gzip.compress(CSV)}),
    "zip with a suffix that counts": zip_archive({"a.sif": b"a x b b\n", "a.txt": b"Notes"}),
    "KONECT's tar": tar_archive(
        {"x/README.x": b"", "x/meta.x": b"", "x/ent.x": b"", "x/out.x": CSV}
    ),
}


@pytest.mark.parametrize("container", COMPRESSED)
def test_a_compressed_or_archived_file_is_read(read, container):
    assert weights(read(COMPRESSED[container])) == {("a", "b"): 2}


def empty_npz_of_shape(shape):
    file = io.BytesIO()
    np.savez(file, format="coo", shape=shape, data=[], row=[], col=[])
    return file.getvalue()


def npy_header(kind, side):
    header = {"descr": kind, "fortran_order": False, "shape": (side, side)}
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(file, header)
    return file.getvalue()


BANNER = b"%%MatrixMarket matrix coordinate real general\n"
KEYS = b"".join(b'<key id="%d"><default>1</default></key>' % key for key in range(2000))
EDGES = b"<graph>" + b'<edge source="a" target="b"/>' * 2000 + b"</graph></graphml>"
NODES = b"<graph>%s</graph></graphml>" % b"".join(b'<node id="%d"/>' % n for n in range(2000))
REFUSED = {
    "several files": lambda: zip_archive({"a.csv": CSV, "b.csv": CSV}),
    "bzip2 data is damaged": lambda: bz2.compress(CSV)[:-5],
    "limit of 3 times": lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV)))),
    "limit of 1,000 times": lambda: bz2.compress(b"a" * 2**20) * 2**5,
    "limit of 200 times": lambda: zip_archive({"a.csv": b"a" * 2**24}),
    "line 2: .*limit of 4 MiB": lambda: CSV + b"a" * 2**23,
    "line 3: .*limit of 4 MiB": lambda: CSV * 2 + b'"%s\n",' % (b"a" * 10_000) * 500,
    "200,001 cells, and the limit is 100,000": lambda: b"a," * 200_000,
    "2,000,000,000 nodes are too many": lambda: BANNER + b"2000000000 2000000000 1\n1 2 1\n",
    "2,000,000,000 entries are too many": lambda: BANNER + b"2 2 2000000000\n1 2 1\n",
    "3,000,000,000 nodes are too many": lambda: empty_npz_of_shape((3 * 10**9,) * 2),
    "past the limit of memory": lambda: npy_header("<f8", 10**9),
    "(1,000,000,000 nodes are too many|past the limit)": lambda: npy_header("|V0", 10**9),
    "4,000,000,000 nodes are too many": lambda: b"dl n=4000000000\ndata:\n0",
    "[0-9,]{15} nodes are too many": lambda: b"dl nr=999999 nc=0 nm=999999 data:",
    "banner and the matrix's size": lambda: BANNER[:33] + b"a" * 60_000,
    "line 1: the row has 90000 cells": lambda: b"1," * 89_999 + b"1\n" + b"a,b\n" * 100_000,
    "4,000,000 default values": lambda: b"<graphml>" + KEYS + EDGES,
    "4,000,000 default": lambda: (
        b"<graphml>" + KEYS.replace(b" id", b' attr.type="int" id') + NODES
    ),
    "default values are too many": lambda: (
        b"edgedef>%s\n%s" % (b",".join(b"c%d" % n for n in range(2000)), b"a,b\n" * 2000)
    ),
    "attribute declarations": lambda: (
        b'<!DOCTYPE g [<!ATTLIST edge x CDATA "y">]><graphml>' + EDGES
    ),
    "namespace is longer": lambda: b'<graphml xmlns="%s">' % (b"x" * 2000) + EDGES,
    "limit on recursion": lambda: b"[" * 200_000,
    "too deeply: the limit": lambda: b"<graphml>" + b"<a>" * 200_000,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_the_file_and_the_limit(read, cause):
    with pytest.raises(ValueError, match=rf"edges\.csv.*{cause}"):
        read(REFUSED[cause]())


def test_a_large_stream_is_decompressed_in_two_passes(read, monkeypatch):
    monkeypatch.setattr(compression, "_MAX_FIRST_PASS_BYTES", 2**20)
    for compress in (gzip.compress, bz2.compress):
        assert weights(read(compress(CSV * 400_000))) == {("a", "b"): 800_000}


def test_the_expansion_limit_applies_to_the_whole_file_and_not_its_start(read):
    rest = np.random.default_rng(0).bytes(2**16).hex().encode()
    compressed = gzip.compress(b"#%s\n" % (b"a" * 2**20) * 9 + b"#%s\n" % rest + CSV)
    assert weights(read(compressed, comments="#")) == {("a", "b"): 2}


def test_a_dictionary_in_parquet_is_not_expanded_past_the_limit(read):
    names = pa.DictionaryArray.from_arrays(pa.array([0] * 2**14, pa.int32()), ["a" * 10**4])
    table = pa.table({"source": names, "target": names})
    file = io.BytesIO()
    parquet.write_table(table, file, compression="zstd", write_statistics=False)
    with pytest.raises(ValueError, match="limit of 1,000 times"):
        read(file.getvalue())
    assert pa.default_memory_pool().max_memory() < 2**28
