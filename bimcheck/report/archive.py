"""A ZIP archive of many small files.

They are stored as they are: compressing each would take longer than making it, to save a third.
`zipfile` takes several times as long for each member.
"""

import struct
import time
import zlib
from collections.abc import Iterable

# The records of the ZIP format, without the signature in the first two.
# The version needed, flags, method, time, date, CRC, both sizes, and the lengths of name and extra.
_MEMBER = struct.Struct("<5H3I2H")
# In the directory, after a comment's length, a disk and internal attributes that are all zero:
# the file's attributes and its offset.
_PLACE = struct.Struct("<6x2I")
_END = struct.Struct("<4s4x2H2I2x")
_END_64 = struct.Struct("<4sQ2H8x4Q")
_LOCATOR_64 = struct.Struct("<4s4xQI")
_MEMBER_START = b"PK\3\4"
# It ends with the maker's version and system: 2.0, and Unix.
_ENTRY_START = b"PK\1\2\x14\3"
_VERSION = 20
_VERSION_64 = 45
# The size that a ZIP64 end record gives for itself leaves out its first two fields.
_END_64_SIZE = _END_64.size - 12
_MAX_PLAIN_COUNT = 0xFFFF
_FIRST_YEAR = 1980
# Read and write for the owner, as `ZipFile.writestr` gives.
_FILE_ATTRIBUTES = 0o600 << 16


def zipped(members: Iterable[tuple[str, bytes]]) -> bytes:
    """An archive of files, each given by its name in ASCII and its content."""
    now = time.localtime()
    clock = now.tm_hour << 11 | now.tm_min << 5 | now.tm_sec // 2
    date = max(now.tm_year - _FIRST_YEAR, 0) << 9 | now.tm_mon << 5 | now.tm_mday
    files: list[bytes] = []
    entries = []
    offset = 0
    for name, content in members:
        path = name.encode("ascii")
        size = len(content)
        checksum = zlib.crc32(content)
        fields = _MEMBER.pack(_VERSION, 0, 0, clock, date, checksum, size, size, len(path), 0)
        header = _MEMBER_START + fields + path
        files += (header, content)
        entries.append(_ENTRY_START + fields + _PLACE.pack(_FILE_ATTRIBUTES, offset) + path)
        offset += len(header) + size
    directory = b"".join(entries)
    return b"".join([*files, directory, _ending(len(entries), len(directory), offset)])


def _ending(count: int, size: int, offset: int) -> bytes:
    """What follows a directory that has this many entries and bytes, and starts at this offset."""
    plain_count = min(count, _MAX_PLAIN_COUNT)
    end = _END.pack(b"PK\5\6", plain_count, plain_count, size, offset)
    if count < _MAX_PLAIN_COUNT:
        return end
    end_64 = _END_64.pack(
        b"PK\6\6", _END_64_SIZE, _VERSION_64, _VERSION_64, count, count, size, offset
    )
    return end_64 + _LOCATOR_64.pack(b"PK\6\7", offset + size, 1) + end
