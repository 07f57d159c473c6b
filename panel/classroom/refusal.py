from http import HTTPStatus

from panel.web.viewer import RefusedError
from state_machines.texts import Phrase


class ClassRefusedError(RefusedError):
    """A refusal that can also answer a page's request. `blanks` fill the text."""

    def __init__(self, text: Phrase, status: HTTPStatus = HTTPStatus.BAD_REQUEST, **blanks: object) -> None:
        super().__init__(text.filled(**blanks))
        self.status = status
