"""Responses that the page saves as files."""

import warnings
from collections.abc import Callable
from threading import Lock
from urllib.parse import quote

from fastapi import Response

WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MEDIA_TYPES = {"pdf": "application/pdf", "html": "text/html", "dxf": "image/vnd.dxf"}
_TYPESETTING = Lock()


def typeset(make: Callable[[], bytes], format: str) -> Response:
    """Call `make` to typeset a report, one at a time. Any warnings are sent in the X-Warning header."""
    with _TYPESETTING, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        document = make()
    ours = (str(warning.message) for warning in caught if issubclass(warning.category, UserWarning))
    return Response(
        document, media_type=_MEDIA_TYPES[format], headers={"X-Warning": quote(" ".join(dict.fromkeys(ours)))}
    )
