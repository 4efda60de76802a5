"""Whom the server answers, and what it will not touch."""

import json

import pytest

from support.workbench import LOW, Server


def test_it_needs_its_token_its_host_and_its_own_origin(server):
    own = f"http://127.0.0.1:{server.port}"
    assert server.address.startswith(own) and server.fetch("", Origin=own)[0] == 200
    assert server.fetch("/", base=own)[0] == server.fetch("/wrong/exchange", base=own)[0] == 403
    assert server.fetch("", Host=f"filters.example:{server.port}")[0] == 403
    assert server.fetch("exchange", b"{}", Origin="http://filters.example")[0] == 403


def test_a_busy_port_gets_another(server, tmp_path):
    with Server(tmp_path, server.home / "low.yaml", "--port", server.port) as other:
        assert other.port != server.port and other.fetch("")[0] == 200


@pytest.mark.parametrize("keys", ["substrate: {0}", "substrate: {{base: {0}}}", "fab: {0}"])
def test_a_specification_cannot_name_a_file(server, tmp_path, keys):
    (tmp_path / "mine.yaml").write_text("er: 3.217\nheight: 1 mm\n")
    text = "response: lowpass\npassband: 1 GHz\norder: 3\n" + keys.format(tmp_path / "mine.yaml")
    server.reset({"text": text})
    answer = server.exchange({"do": "run", "slot": "build"}, tab="specify")
    assert answer["refusal"] and "3.217" not in json.dumps(answer)


def test_only_what_was_stored_is_served(server, tmp_path):
    record = json.loads(server.fetch(f"upload?name={tmp_path}/../up.txt", b"mine")[1])["record"]
    assert server.fetch(f"files/{record}/up.txt") == (200, b"mine")
    assert not (tmp_path.parent / "up.txt").exists()
    for path in (f"files/{record}/..%2Fstate.json", "files/../state.json", "workbench/server.py"):
        assert server.fetch(path)[0] == 404
    assert "no longer kept" in server.exchange({"do": "import_files", "uploads": [str(tmp_path)]})["refusal"]


def test_what_is_too_large_or_malformed_is_refused_in_words(server):
    assert b"larger than 30 MB" in server.fetch("upload?name=big.zip", bytes(30_000_001))[1]
    assert server.fetch("exchange", b"[")[0] == 400
    assert "value" in server.exchange({"do": "type_text", "value": 3, "base": ""})["refusal"]
    assert "100 kB" in server.exchange({"do": "type_text", "value": "#" * 100_001, "base": ""})["refusal"]
    assert "unknown" in server.exchange({"do": "nothing"})["refusal"]


def test_an_action_that_is_sent_twice_is_done_once(server):
    server.reset({"text": "order: 3\n", "undos": [["order: 1\n", ""], ["order: 2\n", ""]]})
    assert [server.exchange({"do": "undo", "id": "same"})["text"] for _ in range(2)] == ["order: 2\n"] * 2


def test_text_that_was_typed_on_an_older_text_keeps_what_changed_meanwhile(server):
    server.reset({"text": LOW})
    server.exchange({"do": "set_field", "path": "order", "value": "5"})
    typed = {"do": "type_text", "base": LOW, "value": LOW.replace("3 GHz", "4 GHz")}
    assert server.exchange(typed)["text"] == LOW.replace("3 GHz", "4 GHz").replace("order: 3", "order: 5")


def test_a_second_server_on_the_same_file_shares_its_document(server):
    server.reset({"text": LOW})
    with Server(server.home, "low.yaml") as other:
        other.exchange({"do": "set_field", "path": "order", "value": "5"})
        assert "order: 5" in server.exchange({"do": "set_field", "path": "power", "value": "1 W"})["text"]


def test_a_served_specification_brings_the_substrate_file_that_it_names(tmp_path):
    (tmp_path / "mine.yaml").write_text("er: 3.217\nheight: 1 mm\nloss_tangent: 0.002\n")
    (tmp_path / "low.yaml").write_text(LOW.replace("ro4350b-20mil", "mine.yaml  # measured"))
    with Server(tmp_path, "low.yaml") as server:
        answer = server.exchange()
    assert "er: 3.217" in answer["text"] and "# measured" in answer["text"]
    assert "obstacle" not in answer["parts"]["status"]


def test_a_missing_file_is_refused(stripwright, tmp_path):
    outcome = stripwright("serve", tmp_path / "none.yaml", "--no-browser")
    assert outcome.status == 2 and "none.yaml" in outcome.err


def test_a_file_that_the_page_does_not_take_is_refused(stripwright, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    (tmp_path / "note.txt").write_text("Order the boards.")
    outcome = stripwright("serve", tmp_path / "note.txt", "--no-browser")
    assert outcome.status == 2 and "note.txt is text, but not a specification" in outcome.err
