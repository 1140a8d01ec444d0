"""Zip files, unpacked in memory and within the size limit."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.limits import MAX_FILE_BYTES

_MOST_MEMBERS = 5_000


def unpack(content: bytes) -> dict[str, bytes]:
    """Each member's bytes by name, without the hidden files that macOS adds."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            _require_modest(members)
            return {
                str(path): _read(archive, member)
                for member in members
                if not (path := PurePosixPath(member.filename.replace("\\", "/"))).name.startswith("._")
            }
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError):
        raise InputError(tr("the file is damaged or cut short: it cannot be unpacked.")) from None


def _require_modest(members: list[zipfile.ZipInfo]) -> None:
    size = sum(member.file_size for member in members)
    if size > MAX_FILE_BYTES:
        raise InputError(
            tr(
                "it unpacks to {size:,.0f} MB, and the limit is {limit} MB.",
                size=size / 2**20,
                limit=MAX_FILE_BYTES // 2**20,
            )
        )
    if len(members) > _MOST_MEMBERS:
        raise InputError(
            tr("it holds {count:,} files, and the limit is {limit:,}.", count=len(members), limit=_MOST_MEMBERS)
        )
    if any(member.flag_bits & 1 for member in members):
        raise InputError(tr("it has a password. Save it without one."))
    # The other methods cannot be unpacked a piece at a time, so a false size would go unnoticed until too late.
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError(tr("it is packed in an unusual way. Pack it again as an ordinary zip file."))


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        # Asking for no more than the stated size stops a member that lies about it, which then fails its checksum.
        return file.read(member.file_size + 1)
