"""The trace format once more, from docs/traces.md alone."""

import struct
import zlib
from pathlib import Path

SIGNATURE = b"bu-trace\r\n\x1a\n"
END, LOAD, FTRAN, ENTERING, BTRAN, ROW, UPDATE, FORGET = range(8)


def number(value):
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)


def vector(m, entries):
    rows = sorted(entries)
    if 8 * len(rows) > m:
        places = sum(1 << row for row in rows).to_bytes((m + 7) // 8, "little")
    else:
        places = b"".join(number(b - a - 1) for a, b in zip([-1, *rows], rows, strict=False))
    return number(len(rows)) + places + struct.pack(f"<{len(rows)}d", *map(entries.get, rows))


def write(path, stream, block=1 << 18, version=1):
    data, checksum = [SIGNATURE + struct.pack("<I", version)], 0
    for first in range(0, len(stream), block):
        plain = stream[first : first + block]
        stored = min(plain, zlib.compress(plain, 1), key=len)
        checksum = zlib.crc32(plain, checksum)
        data.append(struct.pack("<III", len(plain), len(stored), checksum) + stored)
    Path(path).write_bytes(b"".join(data))
    return path


def trace_of(m, changes, path="a.trace"):
    """For each place and column: a row of the inverse, the column's FTRAN, and the update."""
    stream = number(m)
    for known, (k, column) in enumerate(changes):
        stream += number(ROW) + number(k) + bytes([ENTERING, 0]) + vector(m, column)
        stream += number(UPDATE) + number(k) + number(1 + m + known)
    return write(path, stream + number(END))


def stream_of(path):
    data, at, blocks = Path(path).read_bytes(), 16, []
    assert data[:at] == SIGNATURE + struct.pack("<I", 1)
    while at < len(data):
        plain, stored, _ = struct.unpack_from("<III", data, at)
        block = data[at + 12 : at + 12 + stored]
        blocks.append(block if stored == plain else zlib.decompress(block))
        at += 12 + stored
    return b"".join(blocks)


class Reader:
    """Its records are (tag, ...), with vectors as dictionaries."""

    def __init__(self, path):
        self.stream, self.at, self.known, self.defined = stream_of(path), 0, [], []
        self.m = self.number()
        self.records = list(iter(self.record, (END,)))
        assert self.at == len(self.stream)

    def take(self, count):
        self.at += count
        return self.stream[self.at - count : self.at]

    def number(self):
        (byte,) = self.take(1)
        return byte if byte < 128 else byte - 128 + 128 * self.number()

    def vector(self):
        count, rows = self.number(), []
        if 8 * count > self.m:
            bits = int.from_bytes(self.take((self.m + 7) // 8), "little")
            rows = [row for row in range(self.m) if bits >> row & 1]
        while len(rows) < count:
            rows.append(self.number() + (rows[-1] + 1 if rows else 0))
        return dict(zip(rows, struct.unpack(f"<{count}d", self.take(8 * count)), strict=True))

    def column(self):
        reference = self.number()
        if reference == 0:
            self.known.append(self.vector())
            self.defined.append(tuple(self.known[-1].items()))
            return self.known[-1]
        return {reference - 1: 1.0} if reference <= self.m else self.known[reference - self.m - 1]

    def change(self):
        return self.number(), self.column()

    def record(self):
        tag = self.number()
        if tag == FORGET:
            self.known = []
        if tag == LOAD:
            return tag, [self.change() for _ in range(self.number())]
        parts = {FTRAN: self.vector, BTRAN: self.vector, ENTERING: self.column, ROW: self.number}
        return (
            (tag, *self.change())
            if tag == UPDATE
            else (tag, *([parts[tag]()] if tag in parts else []))
        )

    def of(self, tag):
        return [record for record in self.records if record[0] == tag]
