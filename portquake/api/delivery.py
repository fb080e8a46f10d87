"""How answers travel: compressed, with the right type, and cached for as long as is safe."""

import gzip
from functools import lru_cache
from pathlib import PurePosixPath

from flask import Flask, Response, request

from portquake import limits
from portquake.resources import build_id

_STATIC = ("/assets/", "/_dash-component-suites/")
# Python takes these from the Windows registry, where other programs often leave ".js" as plain text.
# A browser then refuses to run the scripts, and the page never loads.
_STATIC_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_COMPRESSED_TYPES = {
    "application/json",
    "application/geo+json",
    "text/html",
    "text/csv",
    *_STATIC_TYPES.values(),
}
_LEAST_BYTES = 1000
_MOST_REMEMBERED_BYTES = 2 * limits.MB
_FOR_EVER = "public, max-age=31536000, immutable"


def add_delivery(server: Flask) -> None:
    server.after_request(_deliver)


def _deliver(response: Response) -> Response:
    if response.status_code not in (200, 304):
        return response
    is_static = request.path.startswith(_STATIC) and request.endpoint != "/<path:path>"
    if is_static:
        if kind := _STATIC_TYPES.get(PurePosixPath(request.path).suffix):
            response.mimetype = kind
        if request.args.get("build") == build_id():
            response.headers["Cache-Control"] = _FOR_EVER
    if response.mimetype in _COMPRESSED_TYPES and not response.content_encoding:
        response.vary.add("Accept-Encoding")
        if request.accept_encodings["gzip"] and (response.content_length or 0) >= _LEAST_BYTES:
            _compress(response, is_static=is_static)
    return response


def _compress(response: Response, *, is_static: bool) -> None:
    if response.status_code == 304:
        return
    response.direct_passthrough = False
    body = response.get_data()
    if is_static:
        response.set_data(_packed_file(body))
    else:
        response.set_data(_packed_answer(body) if len(body) <= _MOST_REMEMBERED_BYTES else _quickly(body))
    response.content_encoding = "gzip"
    # A range would be counted in the plain bytes.
    response.headers.remove("Accept-Ranges")


def _quickly(body: bytes) -> bytes:
    return gzip.compress(body, 3, mtime=0)


# Every screen is sent the same answer at the same moment.
_packed_answer = lru_cache(maxsize=16)(_quickly)


# By content, so that a file which has changed on disk is never sent as it was. There are about 100 in all.
@lru_cache(maxsize=256)
def _packed_file(body: bytes) -> bytes:
    return gzip.compress(body, 6, mtime=0)
