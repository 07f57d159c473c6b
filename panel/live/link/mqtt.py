"""One link's connection to the broker, on a thread of its own. It tries for ever, and says why it fails."""

import secrets
import socket
import ssl
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Protocol

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion, MQTTErrorCode
from paho.mqtt.reasoncodes import ReasonCode

from panel.live.link import troubles
from panel.live.link.frames import last_will
from panel.live.link.options import Broker
from state_machines.texts import Text

RETRY_SECONDS = 1.0
_KEEP_ALIVE = 5  # seconds, like the next two
_ANSWER = 10.0
_GOODBYE = 1.0
_AT_LEAST_ONCE = 1
# Each message is the whole state, so a queue towards a slow broker need not be long.
_QUEUE_LIMIT = 100
_NOT_ADMITTED = ("Bad user name or password", "Not authorized")


class Listener(Protocol):
    """Called on the connection's thread."""

    def connected(self, connection: str, publish: Callable[[bytes], object]) -> None: ...

    def received(self, payload: bytes, is_retained: bool) -> None: ...

    def disconnected(self, reason: Text) -> None: ...


class Connection:
    def __init__(
        self,
        broker: Broker,
        topics: str,
        own_topic: str,
        listener: Listener,
        fail: Callable[[BaseException], None],
    ) -> None:
        self.broker, self.topics, self.own_topic, self.listener = broker, topics, own_topic, listener
        self._fail = fail
        self.is_closing = threading.Event()
        self._attempt: _Attempt | None = None
        self._thread = threading.Thread(target=self._run, name="link", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self.is_closing.set()
        if self._attempt:
            self._attempt.say_goodbye()
        self._thread.join(_GOODBYE)  # looking a name up cannot be interrupted

    def _run(self) -> None:
        try:
            while not self.is_closing.is_set():
                self._attempt = _Attempt(self)
                self.listener.disconnected(self._attempt.run())
                self.is_closing.wait(RETRY_SECONDS)
        except Exception as error:
            self._fail(error)


class _Attempt:
    """Each has a new client, because paho would send an old one's unacknowledged messages again."""

    def __init__(self, owner: Connection) -> None:
        self._owner, self._broker = owner, owner.broker
        self._name = secrets.token_hex(8)
        self._is_open = False
        self._refusal: Text | None = None
        self._client = client = Client(
            CallbackAPIVersion.VERSION2, f"panel{self._name}", reconnect_on_failure=False
        )
        client.will_set(owner.own_topic, last_will(self._name), _AT_LEAST_ONCE, retain=True)
        client.max_queued_messages_set(_QUEUE_LIMIT)
        if self._broker.user:
            client.username_pw_set(self._broker.user.decode(), self._broker.password or None)  # type: ignore[arg-type]
        client.on_socket_open = lambda *_: self._set(socket.TCP_NODELAY)
        # With this callback set, other threads only queue what they publish, and never touch the socket.
        client.on_socket_register_write = lambda *_: None
        client.on_connect, client.on_subscribe = self._on_connect, self._on_subscribe
        client.on_message = self._on_message

    def run(self) -> Text:
        """Returns when the connection has failed or ended, with the reason."""
        broker, client = self._broker, self._client
        try:
            if broker.has_tls:
                client.tls_set_context(broker.tls_context())
            client.connect(broker.host, broker.port, _KEEP_ALIVE)
        except ssl.SSLCertVerificationError as error:
            return troubles.bad_certificate(broker, error.verify_message)
        except (ssl.SSLError, ConnectionResetError):
            return troubles.no_answer(broker)
        except OSError as error:
            return troubles.unreachable(broker, error)
        try:
            self._loop()
        finally:
            if opened := client.socket():
                opened.close()
        return self._refusal or (troubles.lost(broker) if self._is_open else troubles.no_answer(broker))

    def say_goodbye(self) -> None:
        """A broker keeps the last will to itself when we leave in good order."""
        if self._is_open:
            self._publish(last_will(self._name))
            self._client.disconnect()

    def _loop(self) -> None:
        deadline = time.monotonic() + _ANSWER
        while not self._refusal and (self._is_open or not self._is_given_up(deadline)):
            try:
                if self._client.loop(timeout=0.5) != MQTTErrorCode.MQTT_ERR_SUCCESS:
                    return
            except Exception:  # paho raises all sorts at a server that speaks something else
                return
            # Mosquitto, unless told otherwise, holds a message back until its last one is acknowledged.
            if hasattr(socket, "TCP_QUICKACK"):
                self._set(socket.TCP_QUICKACK)

    def _is_given_up(self, deadline: float) -> bool:
        return self._owner.is_closing.is_set() or time.monotonic() > deadline

    def _set(self, option: int) -> None:
        opened = self._client.socket()
        if isinstance(opened, socket.socket):
            with suppress(OSError):
                opened.setsockopt(socket.IPPROTO_TCP, option, 1)

    def _publish(self, payload: bytes) -> None:
        self._client.publish(self._owner.own_topic, payload, _AT_LEAST_ONCE, retain=True)

    def _on_connect(
        self, client: Client, _data: Any, _flags: Any, code: ReasonCode, _properties: Any
    ) -> None:
        if not code.is_failure:
            client.subscribe(self._owner.topics, _AT_LEAST_ONCE)
        elif str(code) in _NOT_ADMITTED:
            self._refusal = troubles.not_admitted(self._broker)
        else:
            self._refusal = troubles.refused(self._broker, str(code))

    def _on_subscribe(
        self, _client: Client, _data: Any, _id: int, codes: list[ReasonCode], _properties: Any
    ) -> None:
        if any(code.is_failure for code in codes):
            self._refusal = troubles.topics_barred(self._broker, self._owner.topics)
        elif not self._is_open:
            self._is_open = True
            self._owner.listener.connected(self._name, self._publish)

    def _on_message(self, _client: Client, _data: Any, message: MQTTMessage) -> None:
        self._owner.listener.received(bytes(message.payload), bool(message.retain))
