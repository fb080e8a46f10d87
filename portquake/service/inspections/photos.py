"""The photographs of a report."""

import shutil
from collections.abc import Sequence

from PIL import Image

from portquake import limits
from portquake.errors import InputError
from portquake.readers.source import Source
from portquake.service.workspace import Workspace

_FORMATS = ("JPEG", "PNG", "WEBP")


def media_type(source: Source) -> str:
    """Return a photograph's type from its content, or raise if it is not one."""
    try:
        with Image.open(source.path, formats=_FORMATS) as image:
            # Some cameras' JPEG files carry a second picture, and Pillow gives those another name.
            return "image/jpeg" if image.format == "MPO" else Image.MIME[image.format or ""]
    except (OSError, ValueError, Image.DecompressionBombError):
        raise InputError("inspections.not_a_photo", name=source.name) from None


def keep_photos(workspace: Workspace, sources: Sequence[Source]) -> tuple[str, ...]:
    """Store staged photographs as they are, and return their digests."""
    if len(sources) > limits.PHOTOS or any(s.path.stat().st_size > limits.PHOTO_BYTES for s in sources):
        raise InputError(
            "inspections.too_many_photos", count=limits.PHOTOS, size=limits.PHOTO_BYTES // limits.MB
        )
    for source in sources:
        media_type(source)
    digests = [source.sha256() for source in sources]
    # Copies are kept, so that a report that is refused can be mended and sent again with its photographs.
    copies = [shutil.copyfile(source.path, source.path.with_suffix(".copy")) for source in sources]
    workspace.originals.keep(zip(copies, digests, strict=True))
    return tuple(dict.fromkeys(digests))
