from http import HTTPStatus

from panel.i18n.language import translate
from panel.web.viewer import RefusedError


class ClassRefusedError(RefusedError):
    """A refusal that can also answer a page's request. `blanks` fill the text once it is translated."""

    def __init__(self, text: str, status: HTTPStatus = HTTPStatus.BAD_REQUEST, **blanks: object) -> None:
        super().__init__(text)
        self.status = status
        self._blanks = blanks

    def to(self, language: str) -> str:
        return translate(str(self), language).format(**self._blanks)
