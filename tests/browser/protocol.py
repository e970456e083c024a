"""A user who speaks Streamlit's protocol, at a fraction of a browser's cost."""

import time
from dataclasses import dataclass, field

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from core.base.records import BaseScenario
from core.sharing.link import link_query, query_text


@dataclass
class Screen:
    """What one run of a page sent."""

    figures: dict[str, str] = field(default_factory=dict)
    """By label, as last sent. Streamlit merges queued updates of one place, so their order means nothing."""
    errors: list[str] = field(default_factory=list)
    waited: bool = False
    """Whether the progress bar of a solve came before the answer."""
    answer_seconds: float = 0.0
    seconds: float = 0.0


class User:
    def __init__(self, url: str, scenario: BaseScenario) -> None:
        self.socket = connect(
            f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None, ping_interval=None
        )
        self.page, self.query, self.widgets = scenario.model, query_text(link_query(scenario)), {}

    def ask(self, **numbers: float) -> None:
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        for name, value in numbers.items():
            message.rerun_script.widget_states.widgets.add(id=self.widgets[f"{self.page}-{name}"], double_value=value)
        self.socket.send(message.SerializeToString())

    def run(self, **numbers: float) -> Screen:
        screen, start = Screen(), time.perf_counter()
        self.ask(**numbers)
        while True:
            message = ForwardMsg.FromString(self.socket.recv(timeout=300))
            if message.HasField("page_info_changed"):
                self.query = message.page_info_changed.query_string
            self._see(message.delta.new_element, screen, time.perf_counter() - start)
            if message.HasField("script_finished"):
                screen.seconds = time.perf_counter() - start
                return screen

    def _see(self, element, screen: Screen, seconds: float) -> None:
        kind = element.WhichOneof("type")
        if kind == "number_input":
            self.widgets[element.number_input.id.split("-", 2)[2]] = element.number_input.id
        elif kind == "metric":
            screen.figures[element.metric.label] = element.metric.body
            screen.answer_seconds = seconds
        elif kind == "progress" and not screen.figures:
            screen.waited = True
        elif kind == "exception" or (kind == "alert" and element.alert.format == Alert.ERROR):
            screen.errors.append(str(element))
