"""Writes the odd and the broken DEFLATE streams of RFC 1951 into the current folder.

Each is a gzip file: good-NAME.gz, beside its text good-NAME, or bad-NAME.gz. zlib has the last
word on which is which.
"""
import zlib
from pathlib import Path

from craft import Member, gzip_of

# A stream is a string of 0 and 1, in the order of reading.
HEADER_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]


def number(value: int, nbits: int) -> str:
    return format(value, f"0{nbits}b")[::-1]


def codes_of(lengths: list[int]) -> dict[int, str]:
    codes, code = {}, 0
    for length in range(1, 16):
        for symbol in (s for s, n in enumerate(lengths) if n == length):
            codes[symbol] = format(code, f"0{length}b")
            code += 1
        code *= 2
    return codes


FIXED = codes_of([8] * 144 + [9] * 112 + [7] * 24 + [8] * 8)
HEADER_LENGTHS = [4] * 13 + [5] * 6
HEADER = codes_of(HEADER_LENGTHS)
A, END = ord("a"), 256


def fixed(*body: str) -> str:
    return "110" + FIXED[A] + "".join(body) + FIXED[END]


def dynamic(litlen: dict[int, int], distance: list[int], symbols: list[int | str],
            repeats_last: int = 0) -> str:
    """The last `repeats_last` code lengths are written as one repeat. A string is bits."""
    lengths = [litlen.get(symbol, 0) for symbol in range(max(litlen) + 1)]
    codes, listed = codes_of(lengths), lengths + distance
    return ("101" + number(len(lengths) - 257, 5) + number(len(distance) - 1, 5) + number(15, 4)
            + "".join(number(HEADER_LENGTHS[symbol], 3) for symbol in HEADER_ORDER)
            + "".join(HEADER[length] for length in listed[:len(listed) - repeats_last])
            + (HEADER[16] + number(repeats_last - 3, 2) if repeats_last else "")
            + "".join(s if isinstance(s, str) else codes[s] for s in symbols))


def stored(text: bytes, complement: int = 0xffff) -> str:
    return ("00000000" + number(len(text), 16) + number(len(text) ^ complement, 16)
            + "".join(number(byte, 8) for byte in text))


GOOD = {
    "empty-blocks": stored(b"") + "010" + FIXED[END] + fixed(),
    "stored": stored(b"stored ") + fixed(FIXED[257], "00001"),
    "no-distance-code": dynamic({A: 1, END: 1}, [0], [A, A, END]),
    "one-distance-code": dynamic({A: 1, END: 2, 257: 2}, [1], [A, 257, "0", END]),
    "repeat-across": dynamic({A: 2, END: 2, 257: 2, 258: 2}, [2] * 4, [A, 258, "00", END], 6),
    "258-short": fixed(FIXED[285], "00000"),
    "258-long": fixed(FIXED[284], "11111", "00000"),
}
BAD = {
    "over-subscribed": dynamic({A: 1, A + 1: 1, END: 1}, [1], [A]),
    "over-subscribed-distances": dynamic({A: 1, END: 1}, [1, 1, 1], [A, END]),
    "reserved-length": fixed(FIXED[286], "00000"),
    "reserved-distance": fixed(FIXED[257], "11110"),
    "reserved-type": "111",
    "before-the-start": fixed(FIXED[257], "00001"),
    "stored-lengths": stored(b"a", 0xfffe) + fixed(),
}


def write(name: str, bits: str) -> None:
    stream = bytes(int(bits[at:at + 8][::-1], 2) for at in range(0, len(bits), 8))
    try:
        text = zlib.decompress(stream, -15)
        Path(f"good-{name}").write_bytes(text)
        kind = "good"
    except zlib.error:
        kind, text = "bad", b""
    assert (kind == "good") == (name in GOOD), name
    Path(f"{kind}-{name}.gz").write_bytes(gzip_of(Member(stream, zlib.crc32(text), len(text))))


if __name__ == "__main__":
    for case in (GOOD | BAD).items():
        write(*case)
