import pytest

from portquake.errors import InputError
from portquake.intake.feed import Feed
from tests import telegram_files as files
from tests.feed_server import LONG, SHORT, FeedServer
from tests.telegram_files import at

DAY_S = 86_400
WARNING = files.vtse41({"360": "51"})


class Listener:
    """What the feed's owner does: it keeps the files, and the time of the last answer."""

    def __init__(self, url, **options):
        self.feed, self.taken, self.last_answered = Feed(url, **options), set(), None

    def poll(self, now_s):
        poll = self.feed.poll(self.taken.__contains__, self.last_answered, at(now_s))
        self.taken |= {file.key for file in poll.files}
        if poll.answered:
            self.last_answered = at(now_s)
        return poll


@pytest.fixture
def server():
    with FeedServer() as running:
        yield running


@pytest.fixture
def listener(server):
    return Listener(server.url)


def keys(poll):
    return [file.key for file in poll.files]


def reasons(poll):
    return [failure.message.key for failure in poll.failures]


def test_each_telegram_that_is_used_comes_once_and_oldest_first(server, listener):
    assert listener.poll(0).knows_tsunami
    stations, areas, unused, warning = map(
        server.publish, (files.vxse53(), files.vxse51(), files.unused(), WARNING)
    )
    server.entries *= 2
    poll = listener.poll(360)
    assert keys(poll) == [areas, warning, stations]
    assert (poll.files[1].data, poll.files[1].is_old, poll.failures) == (WARNING, False, ())
    quiet = listener.poll(420)
    assert (quiet.files, quiet.answered, quiet.knows_tsunami) == ((), True, True)
    assert [server.asked(path) for path in (SHORT, LONG, areas, unused)] == [
        [200, 200, 304],
        [200],
        [200],
        [],
    ]


def test_a_file_that_its_owner_could_not_keep_comes_again(server, listener):
    path = server.publish(WARNING)
    listener.poll(200)
    listener.taken.clear()
    assert keys(listener.poll(260)) == [path]


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (503, "refused"),
        (404, "refused"),
        (304, "refused"),
        ("drop", "unreachable"),
        ("cut", "cut_short"),
        (WARNING[:-40], "cut_short"),
        (b"<html>Sign in</html>", "not_a_telegram"),
        ("endless", "too_large"),
        ("hang", "timed_out"),
        ("drip", "timed_out"),
        ("drip_headers", "timed_out"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_a_failed_entry_holds_up_no_other_and_is_tried_again_after_a_304(server, fault, reason):
    listener = Listener(server.url, timeout_s=1 if reason == "timed_out" else 15)
    warning, areas = server.publish(WARNING), server.publish(files.vxse51())
    server.fail(warning, fault)
    first = listener.poll(200)
    assert (keys(first), reasons(first), first.answered, first.knows_tsunami) == (
        [areas],
        [f"feed.{reason}"],
        True,
        False,
    )
    second = listener.poll(260)
    assert (keys(second), second.failures, second.knows_tsunami) == ([warning], (), True)
    assert server.asked(SHORT) == [200, 304]


def test_a_failed_entry_is_remembered_after_it_leaves_the_feed_and_asked_for_less_often(server, listener):
    warning = server.publish(WARNING)
    server.fail(warning, *[500] * 10)
    listener.poll(200)
    server.entries.clear()
    polls = [listener.poll(200 + 60 * minute) for minute in range(1, 20)]
    assert all(reasons(poll) == ["feed.refused"] and not poll.knows_tsunami for poll in polls[:-1])
    assert (keys(polls[-1]), len(server.asked(warning))) == ([warning], 11)


@pytest.mark.parametrize("fault", [500, "drop", "cut", b"", b"<html></html>", b"<!DOCTYPE feed><feed/>"])
def test_a_feed_that_fails_has_not_answered_and_loses_nothing(server, listener, fault):
    listener.poll(100)
    path = server.publish(WARNING)
    server.fail(SHORT, fault)
    failed = listener.poll(200)
    assert (failed.answered, failed.knows_tsunami, len(failed.failures)) == (False, False, 1)
    assert keys(listener.poll(260)) == [path]


def test_links_and_redirects_stay_on_the_server_of_the_feed(server, listener):
    with FeedServer() as other:
        there = other.publish(WARNING)
        server.publish(WARNING, base=other.base)
        server.publish(WARNING, base=server.base.replace("http:", "https:"))
        server.publish(WARNING, base=server.base.replace("//", "//user@"))
        led_away, moved, circling = (server.publish(files.vxse51(after_s=s)) for s in (90, 91, 92))
        server.fail(led_away, other.base + there)
        server.fail(moved, moved)
        server.fail(circling, *[circling] * 9)
        poll = listener.poll(200)
        assert (keys(poll), other.requests, poll.knows_tsunami) == ([moved], [], False)
        assert sorted(reasons(poll)) == [*["feed.other_server"] * 4, "feed.redirects"]


@pytest.mark.parametrize("url", ["", "eqvol.xml", "ftp://127.0.0.1/eqvol.xml", "http://127.0.0.1:port/"])
def test_an_address_that_is_not_a_web_address_is_refused_at_once(url):
    with pytest.raises(InputError, match="not a feed's address"):
        Feed(url)


def test_the_first_start_rebuilds_from_the_long_feed_and_says_what_is_old(server, listener):
    warning = server.publish(WARNING, feeds=[LONG])
    server.publish(files.vxse53(), feeds=[LONG])
    recent = server.publish(files.vxse53(after_s=4 * DAY_S), feeds=[LONG])
    fresh = server.publish(files.vxse51(after_s=5 * DAY_S))
    poll = listener.poll(5 * DAY_S + 300)
    assert [(file.key, file.is_old) for file in poll.files] == [
        (warning, True),
        (recent, True),
        (fresh, False),
    ]
    assert poll.knows_tsunami


def test_what_appears_while_listening_is_news_whatever_its_date(server, listener):
    listener.poll(DAY_S)
    server.publish(WARNING)
    assert [file.is_old for file in listener.poll(DAY_S + 60).files] == [False]


def test_after_a_gap_the_long_feed_is_read_until_it_has_caught_up(server, listener):
    listener.poll(0)
    server.updated = {SHORT: at(3000), LONG: at(100)}
    server.fail(LONG, 503)
    failed, lagging, waiting = (listener.poll(now_s) for now_s in (3000, 3060, 3120))
    assert (reasons(failed), reasons(lagging)) == (["feed.refused"], [])
    assert not any(poll.knows_tsunami for poll in (failed, lagging, waiting))
    missed = server.publish(WARNING, feeds=[LONG])
    server.updated[LONG] = at(3600)
    caught_up = listener.poll(3660)
    assert (keys(caught_up), caught_up.knows_tsunami) == ([missed], True)
    assert server.asked(LONG) == [200, 503, 200, 200]


def test_a_relay_without_a_long_feed_is_not_broken_but_cannot_vouch_for_the_past(server, listener):
    server.fail(LONG, 404)
    poll = listener.poll(0)
    assert (poll.answered, poll.failures, poll.knows_tsunami) == (True, (), False)


def test_a_backlog_comes_in_parts_with_news_first_and_a_lifting_before_its_warning(server):
    listener = Listener(server.url, budget_s=0)
    told = (WARNING, files.vtse41({"360": "51>50"}, after_s=900), files.vxse51(after_s=DAY_S))
    warning, lifting, news = map(server.publish, told)
    polls = [listener.poll(DAY_S) for _ in told]
    assert [(*keys(poll), poll.has_more, poll.knows_tsunami) for poll in polls] == [
        (news, True, False),
        (lifting, True, False),
        (warning, False, True),
    ]


def test_the_proxy_of_the_system_is_used(server, monkeypatch):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", server.base)
    # Only the proxy is contacted, and it answers for the name itself.
    path = server.publish(WARNING, base="http://feed.invalid")
    assert keys(Listener("http://feed.invalid" + SHORT).poll(200)) == [path]
