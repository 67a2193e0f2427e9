"""A weighted sum of rows that is held in the processor's registers.

numba would store and load the sum for every row, and wait for each row in turn. On a large
network that takes five times as long.
"""

from typing import Any, TypeAlias

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from .._network.csr import CSR
from .._runtime.compiled import subroutine

ColumnBlock: TypeAlias = NDArray[Any]  # nodes × a few columns, of float32 or float64

LINE = 64  # bytes
_WIDE = 4  # lines that the registers hold at once
_AHEAD = 32  # links


def lined(rows: int, columns: int, dtype: Any) -> ColumnBlock:
    """A block with at least so many ``columns``, whose rows are whole lines of the cache.

    A single column stays one.
    """
    if columns == 1:
        return np.empty((rows, 1), dtype=dtype)
    size = np.dtype(dtype).itemsize
    width = -(-columns * size // LINE) * LINE // size
    space = np.empty(rows * width + LINE // size, dtype=dtype)
    skipped = -space.ctypes.data % LINE // size
    return space[skipped : skipped + rows * width].reshape(rows, width)


def _by_rows(out: ColumnBlock, links: CSR, source: ColumnBlock, i: int) -> None:
    """``out[i] += (links·source)[i]``, for blocks that are :func:`lined`."""
    for e in range(links.indptr[i], links.indptr[i + 1]):
        out[i] += out.dtype.type(links.data[e]) * source[links.indices[e]]


def _by_lines(out: ColumnBlock, links: CSR, source: ColumnBlock, i: int) -> None:
    row, (starts, indices, values), lanes = out[i], links, LINE // out.itemsize
    if row.size == 1:
        total = row[0]
        for e in range(starts[i], starts[i + 1]):
            total += out.dtype.type(values[e]) * source[indices[e], 0]
        row[0] = total
        return
    wide = row.size - row.size % (_WIDE * lanes)
    for first in range(0, wide, _WIDE * lanes):
        _add_lines(row, source, indices, values, first, starts[i], starts[i + 1], _WIDE)
    for first in range(wide, row.size, lanes):
        _add_lines(row, source, indices, values, first, starts[i], starts[i + 1], 1)


add_linked = subroutine(_by_rows, compiled=_by_lines)


def _typed(_, out, source, indices, values, first, start, end, lines):  # type: ignore[no-untyped-def]
    return types.void(out, source, indices, values, first, start, end, lines), _generate


_add_lines: Any = intrinsic(prefer_literal=True)(_typed)


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    """The loop of :func:`add_linked` on a vector type, asking for each row before its turn."""
    from llvmlite import ir
    from numba.core import cgutils

    out, source, indices, values = (
        context.make_array(kind)(context, builder, array)
        for kind, array in zip(signature.args[:4], arguments[:4], strict=True)
    )
    (first, start, end), lines = arguments[4:7], signature.args[7].literal_value
    real, word, long = context.get_data_type(signature.args[0].dtype), ir.IntType(32), start.type
    size = context.get_abi_sizeof(real)
    line = ir.VectorType(real, lines * LINE // size)
    fetching = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
    prefetch = cgutils.get_or_insert_function(builder.module, fetching, "llvm.prefetch")

    def line_of(e: Any, pointer: Any) -> Any:
        j = builder.sext(builder.load(builder.gep(indices.data, [e])), long)
        place = builder.add(builder.mul(j, builder.extract_value(source.shape, 1)), first)
        return builder.bitcast(builder.gep(source.data, [place]), pointer)

    target = builder.bitcast(builder.gep(out.data, [first]), line.as_pointer())
    total = cgutils.alloca_once_value(builder, builder.load(target, align=size))
    with cgutils.for_range(builder, end, start) as loop:
        e, ahead = loop.index, builder.add(loop.index, long(_AHEAD))
        ahead = builder.select(builder.icmp_signed("<", ahead, indices.nitems), ahead, e)
        builder.call(prefetch, [line_of(ahead, cgutils.voidptr_t), word(0), word(3), word(1)])
        value = builder.fptrunc(builder.load(builder.gep(values.data, [e])), real)
        alone = builder.insert_element(line(None), value, word(0))
        weights = builder.shuffle_vector(alone, alone, ir.VectorType(word, line.count)(None))
        term = builder.fmul(weights, builder.load(line_of(e, line.as_pointer()), align=size))
        builder.store(builder.fadd(builder.load(total), term), total)
    builder.store(builder.load(total), target, align=size)
