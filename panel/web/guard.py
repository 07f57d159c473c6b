"""Keeps other web sites, and beyond loopback other people, away from the desk."""

import ipaddress
import re
import secrets
import socket
from collections.abc import Collection

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from panel.i18n.language import translate
from panel.web.listener import Listener
from panel.web.texts import language_of
from state_machines.texts import say

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}
_HOST = re.compile(r"(?:\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<name>[\w.-]+))(?::[0-9]{1,5})?")
_WRONG_HOST = say("The panel does not answer to this name. Use the address that it printed.")
_WRONG_ORIGIN = say("Another web site may not use the panel.")
_WRONG_TOKEN = say("This desk needs its token. Open the whole address that the panel printed.")


def new_token() -> str:
    return secrets.token_urlsafe(16)


def is_token(offered: str | None, token: str) -> bool:
    return secrets.compare_digest((offered or "").encode(errors="replace"), token.encode())


class Guard:
    """Checks Host, Origin and any token on pages and sockets alike, and adds the security headers."""

    def __init__(self, app: ASGIApp, listener: Listener, token: str | None = None) -> None:
        self._app = app
        self._token = token
        self._is_loopback = listener.is_loopback
        self._names = _own_names(listener)
        # Browsers share cookies between the ports of a host.
        self._cookie = f"relay-panel-{listener.port}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        connection = HTTPConnection(scope)
        refusal = self._refusal(connection)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if self._token and not refusal and "token" in connection.query_params:
                    cookie = f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Lax"
                    headers.append("Set-Cookie", cookie)
            await send(message)

        if not refusal:
            await self._app(scope, receive, send_with_headers)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            response = PlainTextResponse(translate(refusal, language_of(connection)), 403)
            await response(scope, receive, send_with_headers)

    def _refusal(self, connection: HTTPConnection) -> str | None:
        host = connection.headers.get("host", "").lower()
        if not self._is_own(host):
            return _WRONG_HOST
        if connection.headers.get("origin", f"http://{host}").lower() != f"http://{host}":
            return _WRONG_ORIGIN
        offered = (connection.query_params.get("token"), connection.cookies.get(self._cookie))
        if self._token and not any(is_token(each, self._token) for each in offered):
            return _WRONG_TOKEN
        return None

    def _is_own(self, host: str) -> bool:
        """A stranger's name can be pointed at this computer; a bare address cannot. Any port: tunnels."""
        match = _HOST.fullmatch(host)
        if not match:
            return False
        name = match["ipv6"] or match["name"]
        try:
            return ipaddress.ip_address(name).is_loopback or not self._is_loopback
        except ValueError:
            return name in self._names


def _own_names(listener: Listener) -> Collection[str]:
    names = {"localhost", listener.name.lower()}
    if not listener.is_loopback:
        computer = socket.gethostname().lower()
        names |= {computer, f"{computer.partition('.')[0]}.local"}
    return names
