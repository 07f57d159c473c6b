"""A class of format 1 is backed up and upgraded when it is first written to."""

import sqlite3
from contextlib import closing

import pytest

from panel.classroom import class_file
from panel.classroom.class_file import PackedReview
from panel.classroom.store import FILE_NAME, open_store
from tests.support.classroom import released_class


@pytest.fixture
def folder(tmp_path):
    return released_class(tmp_path)


def contents(path):
    with closing(sqlite3.connect(path)) as connection:
        sittings = connection.execute("SELECT * FROM records WHERE kind = 'sitting' ORDER BY number")
        return connection.execute("PRAGMA user_version").fetchone()[0], sittings.fetchall()


def full(*_):
    raise OSError("No space left on device")


def test_opening_alone_writes_nothing(folder):
    before = (folder / FILE_NAME).read_bytes()
    with open_store(folder) as store:
        assert store.review(1) is None
    assert [path.read_bytes() for path in folder.iterdir()] == [before]


def test_the_first_change_makes_one_private_backup_and_alters_no_attempt(folder):
    _, sittings = contents(folder / FILE_NAME)
    for is_open in (False, True):
        with open_store(folder) as store:
            store.change_settings(is_open=is_open)
    (backup,) = class_file.backups_of(folder / FILE_NAME)
    assert (contents(backup), contents(folder / FILE_NAME)) == ((1, sittings), (2, sittings))
    assert backup.stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("step", ["back_up", "upgrade"])
def test_on_a_full_disk_it_opens_and_is_upgraded_once_there_is_room(folder, monkeypatch, step):
    before = (folder / FILE_NAME).read_bytes()
    monkeypatch.setattr(class_file, step, full)
    with open_store(folder) as store:
        store.change_settings(is_open=False)
        assert [store.save(), store.save(), store.sittings[1].result["score"]] == [False, False, 100]
        assert (folder / FILE_NAME).read_bytes() == before
        monkeypatch.undo()
    assert contents(folder / FILE_NAME)[0] == 2
    assert len(list(folder.iterdir())) == 2


def test_a_review_that_does_not_fit_holds_up_no_mark(folder, monkeypatch):
    monkeypatch.setattr(class_file, "write_review", full)
    review = PackedReview(b"body", b"desk")
    with open_store(folder) as store:
        store.put_review(8, review)
        store.sittings.change(8, result={"score": 77})
        assert (store.save(), store.failure, store.review(8)) == (True, "No space left on device", review)
    with open_store(folder) as store:
        assert (store.sittings[8].result, store.has_review(8)) == ({"score": 77}, False)


def test_deleting_reaches_the_backup(folder):
    with open_store(folder) as store:
        store.remove_student(1)
        assert store.save()
        (backup,) = class_file.backups_of(store.path)
        found = [words.encode() in backup.read_bytes() for words in ("Žák 1", "handover", "Žák 2")]
        assert found == [False, False, True]
        assert store.erase()
    assert [path.name for path in folder.iterdir()] == [FILE_NAME]


def test_erasing_a_class_of_format_1_makes_no_backup(folder):
    with open_store(folder) as store:
        assert store.erase()
    assert ["Žák".encode() in path.read_bytes() for path in folder.iterdir()] == [False]
