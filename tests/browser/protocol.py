"""A user who speaks Streamlit's protocol, at a fraction of a browser's cost."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from urllib.parse import parse_qs

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from core.base.records import BaseScenario
from core.sharing.link import link_query, query_text, unpack


@dataclass
class Screen:
    """What the last run of a page sent. Times count from the user's last action."""

    figures: dict[str, str] = field(default_factory=dict)
    """By label, as last sent. Streamlit merges queued updates of one place, so their order means nothing."""
    errors: list[str] = field(default_factory=list)
    waited: bool = False
    """Whether the progress bar of a solve came before the answer."""
    answer_seconds: float = 0.0
    seconds: float = 0.0
    finished: bool = False


class User:
    def __init__(self, url: str, scenario: BaseScenario | str, query: str = "") -> None:
        """Opens a scenario's link, or a page by its name."""
        self.socket = connect(
            f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None, ping_interval=None
        )
        named = isinstance(scenario, str)
        self.page, self.query = (scenario, query) if named else (scenario.model, query_text(link_query(scenario)))
        self.screen, self.held = Screen(), {}
        self._widgets, self._asked = {}, 0.0

    @property
    def linked(self) -> BaseScenario:
        """What the address bar holds."""
        return unpack(parse_qs(self.query)["s"][0])

    def ask(self, **values: float | str) -> None:
        """Change inputs, or the `tab`, without waiting. As a browser does, it sends the earlier changes again."""
        self.held |= values
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        for name, value in self.held.items():
            identity, is_number = self._widgets[f"{self.page}-{name}"]
            state = {"double_value": value} if is_number else {"string_value": str(value)}
            message.rerun_script.widget_states.widgets.add(id=identity, **state)
        self._asked, self.screen.finished = time.perf_counter(), False
        self.socket.send(message.SerializeToString())

    def run(self, **values: float | str) -> Screen:
        self.ask(**values)
        return self.watch(300, lambda: self.screen.finished)

    def watch(self, seconds: float, until: Callable[[], bool] = lambda: False) -> Screen:
        deadline = time.perf_counter() + seconds
        with suppress(TimeoutError):
            while not until():
                self._see(ForwardMsg.FromString(self.socket.recv(timeout=max(deadline - time.perf_counter(), 0))))
        return self.screen

    def _see(self, message: ForwardMsg) -> None:
        kind, seconds = message.WhichOneof("type"), time.perf_counter() - self._asked
        if kind == "new_session":
            self.screen = Screen()
        elif kind == "page_info_changed":
            self.query = message.page_info_changed.query_string
        elif kind == "script_finished" and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
            self.screen.seconds, self.screen.finished = seconds, True
        elif identity := message.delta.add_block.tab_container.id:
            self._widgets[identity.split("-", 2)[2]] = identity, False
        elif kind == "delta":
            self._see_element(message.delta.new_element, seconds)

    def _see_element(self, element, seconds: float) -> None:
        kind, screen = element.WhichOneof("type"), self.screen
        if kind in ("number_input", "text_input"):
            box = getattr(element, kind)
            key = box.id.split("-", 2)[2]
            self._widgets[key] = box.id, kind == "number_input"
            if box.set_value and (name := key.removeprefix(f"{self.page}-")) in self.held:
                self.held[name] = box.value
        elif kind == "metric":
            screen.figures[element.metric.label] = element.metric.body
            screen.answer_seconds = seconds
        elif kind == "progress" and not screen.figures:
            screen.waited = True
        elif kind == "exception" or (kind == "alert" and element.alert.format == Alert.ERROR):
            screen.errors.append(str(element))
