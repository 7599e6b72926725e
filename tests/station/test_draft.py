import platformdirs

from labctl.station.draft import Draft
from labctl_schemas.batch import Part
from labctl_schemas.rig_file import RigFile

RIG = RigFile(name="bench-1", driver="manual", sockets=2)


def reopened(draft, database="a.db", rig=RIG):
    draft.close()
    return Draft.open(database, rig)


def test_every_change_is_on_disk_at_once_and_a_torn_line_costs_only_itself():
    draft = Draft.open("a.db", RIG)
    draft.add([Part("007"), Part("é\n", 0.2), Part("C")], RIG, None)
    draft.undo()
    draft.name_lot("L-1")
    [file] = platformdirs.user_state_path("labctl").rglob("*.jsonl")
    with file.open("a") as torn:
        torn.write('\n["add", "D')
    draft = reopened(draft)
    draft.add([Part("E")], RIG, None)
    draft = reopened(draft)
    assert (draft.parts, draft.lot) == ([Part("007"), Part("é\n", 0.2), Part("E")], "L-1")
    draft.clear()
    assert not reopened(draft).parts


def test_no_other_console_rig_or_database_gets_these_scans():
    draft = Draft.open("a.db", RIG)
    draft.add([Part("A")], RIG, None)
    assert not Draft.open("a.db", RIG).parts
    assert not reopened(draft, database="b.db").parts
    assert not reopened(draft, rig=RIG.replace(simulated=True)).parts
    assert reopened(draft).parts == [Part("A")]


def test_scans_for_a_database_server_are_found_from_any_folder(tmp_path, monkeypatch):
    draft = Draft.open("postgresql://server/plant", RIG)
    draft.add([Part("A")], RIG, None)
    monkeypatch.chdir(tmp_path)
    assert reopened(draft, "postgresql://server/plant").parts == [Part("A")]


def test_a_repeat_names_the_load_and_socket_of_the_first():
    refusals = Draft().add(map(Part, "ABCC"), RIG, None)
    assert refusals == ["C is already in the batch, in socket 1 of load 2."]


def test_scanning_goes_on_where_nothing_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file"))
    draft = Draft.open("a.db", RIG)
    assert draft.add([Part("A")], RIG, None) == []
    assert "would not survive a crash" in draft.problem
