import os
import pickle
import signal
import threading
import time

import elco
import pytest
from elco import _native

ENDLESS = {"deterministic": True, "reduce": False}


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"engine": "fast"}, elco.UsageError, "one of auto, symbolic"),
        ({"engine": "symbolic", "algorithm": "age"}, elco.UsageError, "age"),
        ({"timeout": -1}, elco.UsageError, "timeout"),
        ({"timeout": "1"}, TypeError, "timeout"),
        ({"max_memory": -1}, TypeError, "max_memory"),
        ({"threads": 0}, elco.UsageError, "threads is 0"),
        ({"timout": 1}, TypeError, "timout"),
        ({"acceptance": "buchi"}, TypeError, "acceptance"),
    ],
)
def test_a_bad_option_is_named(often, options, error, message):
    with pytest.raises(error, match=message):
        elco.universal(often, **options)


def test_bad_arguments(often):
    with pytest.raises(TypeError, match="not str"):
        elco.complement("a.hoa")
    with pytest.raises(TypeError, match="of Spot"):
        elco.from_spot(often)
    with pytest.raises(elco.UsageError, match="no state 7"):
        list(often.edges(7))
    with pytest.raises(elco.ParseError, match="1:"):
        elco.accepts(often, "cycle{a")
    builder = elco.Builder(["a"], "t")
    builder.add_edge(builder.add_state(), "a & b", 0)
    with pytest.raises(elco.ParseError, match="1:5: in the label"):
        builder.build()


@pytest.mark.parametrize(
    ("options", "limit"),
    [
        ({"timeout": 0.001}, "time"),
        ({"timeout": 0.1}, "time"),
        ({"max_memory": 1 << 28}, "memory"),
    ],
)
def test_a_limit_is_an_exception(hard, options, limit):
    with pytest.raises(elco.LimitError, match=f"^{limit} limit") as caught:
        elco.complement(hard, **ENDLESS, **options)
    assert pickle.loads(pickle.dumps(caught.value)).limit == limit


@pytest.mark.parametrize("is_short", [True, False])
def test_a_panic_is_an_exception(is_short):
    with pytest.raises(elco.InternalError, match="on request"):
        _native.panic_in_a_call(is_short)


def interrupt(call):
    """The timer's thread runs only if the call has released the lock."""
    sent = []

    def send():
        sent.append(time.monotonic())
        os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, send).start()
    with pytest.raises(KeyboardInterrupt):
        call()
    signal.signal(signal.SIGINT, previous)
    assert time.monotonic() - sent[0] < 0.5


def test_ctrl_c_stops_the_work(hard, often):
    interrupt(lambda: elco.complement(hard, **ENDLESS, timeout=20))
    time.sleep(0.5)
    before = time.process_time()
    time.sleep(0.3)
    assert time.process_time() - before < 0.1
    assert not elco.empty(often)


def test_ctrl_c_stops_a_read_that_blocks():
    reader, writer = os.pipe()
    with open(reader, "rb") as source, open(writer, "wb"):
        interrupt(lambda: next(elco.read_stream(source)))
