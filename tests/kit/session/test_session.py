from dataclasses import replace

from starlette.testclient import TestClient

from modules.kit.session.server import topic_server
from modules.serving.tuned_shiny import TunedApp
from modules.topics.logistic import TOPIC


def test_a_fault_in_a_topic_is_logged_in_full_and_hidden_from_a_page_that_lives_on(caplog):
    def calculate(values):
        if values.r == 2:
            raise RuntimeError("a private detail")
        return TOPIC.calculate(values)

    faulty = replace(TOPIC, calculate=calculate)
    app = TunedApp(lambda input, output, session: topic_server("topic", faulty))
    with TestClient(app) as client, client.websocket_connect("/websocket/") as socket:

        def frame(method, link):
            socket.send_json({"method": method, "data": {"topic-request": {"link": link}}})
            while "custom" not in (message := socket.receive_json()):
                pass
            return message["custom"]["frame"]["changes"]

        (failed,) = frame("init", "r=2")
        assert "Something went wrong" in failed["state"]["problems"]["link"]
        assert "private" not in str(failed)
        assert "a private detail" in caplog.text
        assert "r=2" in caplog.text
        assert frame("update", "r=1")["frame"][0]["figures"]
