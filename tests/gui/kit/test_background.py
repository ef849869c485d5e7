import threading

from trustwell.gui.kit.background_work import Background


def test_only_the_newest_request_is_answered_and_on_the_interface_thread(qtbot):
    background, answers = Background(), []

    def answer(value):
        answers.append((value, threading.current_thread()))

    background.submit(lambda cancel: cancel.wait(10) and "first", answer, answer)
    background.submit(lambda cancel: "second", answer, answer)
    background.submit(lambda cancel: "third", answer, answer)
    qtbot.waitUntil(lambda: not background.busy)
    assert answers == [("third", threading.main_thread())]


def test_a_failure_goes_to_the_error_callback(qtbot):
    background, errors = Background(), []
    background.submit(lambda cancel: 1 / 0, print, errors.append)
    qtbot.waitUntil(lambda: bool(errors))
    assert isinstance(errors[0], ZeroDivisionError)


def test_shutdown_cancels_and_waits(qtbot):
    background, calls, begun = Background(), [], threading.Event()

    def work(cancel):
        begun.set()
        calls.append(cancel.wait(10))

    background.submit(work, calls.append, calls.append)
    qtbot.waitUntil(begun.is_set)
    background.shutdown()
    assert calls == [True]
    assert not background.busy


def test_work_waits_for_the_event_loop_and_is_dropped_by_a_shutdown_before_it(qtbot):
    background, calls = Background(), []
    background.submit(calls.append, calls.append, calls.append)
    assert background.busy
    background.shutdown()
    qtbot.wait(30)
    assert not calls and not background.busy
