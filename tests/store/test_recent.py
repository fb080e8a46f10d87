import time
from concurrent.futures import ThreadPoolExecutor

from portquake.store import recent
from portquake.store.accounts import add_secret, remove_account


def test_an_answer_lasts_a_quarter_of_a_second_at_most(monkeypatch):
    now_s = [0.0]
    monkeypatch.setattr(recent.time, "monotonic", lambda: now_s[0])
    kept, answers = recent.Recent(), iter("ab")
    assert [kept.get("key", answers.__next__) for _ in range(2)] == ["a", "a"]
    now_s[0] = 0.26
    assert kept.get("key", answers.__next__) == "b"


def test_those_who_ask_at_once_share_one_read(monkeypatch):
    monkeypatch.setattr(recent.time, "monotonic", lambda: 0.0)
    kept, reads = recent.Recent(), []

    def read():
        reads.append(time.sleep(0.05))
        return "answer"

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(lambda _: kept.get("key", read), range(8))) == {"answer"}
    assert len(reads) == 1


def test_a_read_that_a_write_overtook_is_not_kept():
    kept = recent.Recent()
    assert kept.get("key", lambda: kept.forget() or "old") == "old"
    assert kept.get("key", lambda: "new") == "new"


def test_a_screen_learns_at_once_of_new_data_and_of_its_own_removal(client, workspace):
    add_secret(workspace.database, "other", "viewer", "token")
    headers = {"Authorization": f"Bearer {add_secret(workspace.database, 'wall', 'viewer', 'token')}"}
    assert client.get("/ui/pulse", headers=headers).json["newest"] != "situation"
    workspace.create_event("Synthetic")
    assert client.get("/ui/pulse", headers=headers).json["newest"] == "situation"
    remove_account(workspace.database, "wall")
    assert client.get("/ui/pulse", headers=headers).status_code == 401
