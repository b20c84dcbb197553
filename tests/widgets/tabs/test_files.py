"""The Files tab without a browser."""

import argparse
import json
import shlex

import networkx as nx
import numpy as np
import pytest

from solver import read_network
from solver.cli.reading_flags import add_reading
from solver.networks import edits
from solver.reading.listing import flipped
from tests import real_data
from tests.solver.reading.support import ADVICE, HOSTILE, SAMPLES, arcs, spelt, workbook
from tests.solver.reading.tables.test_roles import text
from tests.solver.reading.tables.test_told import CLASSES
from widgets import Dashboard
from widgets.parts.panel import contents
from widgets.stage.footnote import Footnote
from widgets.state.origin import ORIGINS, File, Origin, origin_document, restore_origin
from widgets.tabs.files.opener import Opener
from widgets.tabs.files.step.words import call_and_command
from widgets.tabs.files.transfer import Picker

SURVEY = real_data.SURVEY.read_bytes()
CSV = (SAMPLES / "edges.csv").read_bytes()


class Tab:
    def __init__(self, dashboard):
        self.state = dashboard.state
        self.dashboard = dashboard
        self.pickers = {w.label[:1]: w for w in contents(dashboard) if isinstance(w, Picker)}
        self.opener = next(w for w in contents(dashboard) if isinstance(w, Opener))
        self.state.wait()

    @property
    def network(self):
        return self.state.scenario.network

    @property
    def step(self):
        return self.opener.step

    def control(self, label):
        widgets = contents(self.step or self.dashboard)
        return next(w for w in widgets if getattr(w, "description", "").startswith(label))

    def press(self, label):
        self.control(label).click()
        self.state.wait()

    def reopen(self):
        self.press("Change how it is read")

    def give(self, role, first, last=None):
        """Choose a role above a column, or a run of them, counted from 1."""
        message = {"columns": range(first - 1, last or first), "role": role}
        self.step.columns._handle_custom_msg(message, [])
        self.state.wait()

    def tick(self, boxes, words, ticked=True):
        place = [text for text, _ in boxes.items].index(words)
        boxes._handle_custom_msg({"place": place, "ticked": ticked}, [])
        self.state.wait()

    @property
    def people(self):
        """Each name to check, and who it now is."""
        return {line["name"]: line["who"] for line in self.step.people.list.people}

    def decide(self, name, who):
        self.step.people.list._handle_custom_msg({"name": name, "who": who}, [])
        self.state.wait()

    def merge(self, gone, kept):
        names = self.step.people
        names.gone.value, names.kept.value = gone, kept
        names.button.click()
        self.state.wait()

    def upload(self, name, data, picker="O", **changes):
        message = {"upload": object(), "name": name, "size": len(data), "offset": 0} | changes
        self.pickers[picker].send = lambda reply: None
        self.pickers[picker]._handle_custom_msg(message, [memoryview(data)])
        self.state.wait()

    def choose(self, label, option):
        self.control(label).label = option
        self.state.wait()


@pytest.fixture
def tab():
    dashboard = Dashboard(nx.DiGraph([(0, 1), (1, 2), (2, 0)]), tab="Files")
    yield Tab(dashboard)
    dashboard.close()


def test_a_class_survey_opens_with_one_click_as_its_pupils_and_their_opinions(tab):
    before = tab.network
    tab.upload("class.csv", SURVEY, picker="")
    assert tab.network is before
    assert tab.step.columns.roles == ["", "person", "", "", *["follows"] * 3]
    assert tab.step.count.value == "28 people, 73 ties"
    assert tab.step.sentence.value == (
        "Amara Okafor follows Bea Lindqvist, Chloe Marsh and Dina Haddad."
    )
    assert [name != who for name, who in tab.people.items()] == [True] * 5
    tab.press("Swap the ends")
    tab.press("Open")
    scenario = tab.state.scenario
    assert (tab.step, tab.state.message, len(scenario.active)) == (None, None, 28)
    assert scenario.per_node("innate")[:3] == [0.25, 0, 0.25]


def test_names_are_parted_and_merged_by_hand_and_stay_so(tab):
    tab.upload("class.csv", SURVEY)
    tab.decide("Jonah", "Jonah")
    assert tab.step.count.value == "29 people, 73 ties"
    tab.merge("Jonah", "Nobody")
    assert "Nobody is called “Nobody”" in tab.state.message.text
    tab.merge("Jonah", "Noah Petrov")
    tab.press("Open")
    assert ("Mateo Silva", "Noah Petrov") in arcs(tab.network)
    tab.reopen()
    assert tab.people["Jonah"] == "Noah Petrov"


@pytest.mark.parametrize("reopened", [False, True])
def test_verdicts_outlast_a_reading_without_their_names(tab, reopened):
    tab.upload("class.csv", SURVEY)
    tab.decide("Jonah", "Jonah")
    tab.merge("Jonah", "Noah Petrov")
    tab.merge("Wren Ellis", "Uma Patel")
    ticks, ties = tab.people, arcs(tab.step.scenario.network)
    if reopened:
        tab.press("Open")
        tab.reopen()
    for column in (7, 6, 5):
        tab.give("", column)
    assert "Say which" in tab.step.problem.value
    for column in (7, 5, 6):
        tab.give("follows", column)
    assert tab.step.count.value.startswith("27 people")
    assert (tab.people, arcs(tab.step.scenario.network)) == (ticks, ties)
    tab.press("Guess again")
    assert tab.step.count.value == "28 people, 73 ties"


def test_a_slip_that_was_evident_only_in_a_wrong_reading_is_not_kept(tab):
    rows = b"Name,Friend 1,Friend 2\nAnna,Bo,Cy\nAnne,Cy,\nBo,Anna,Cy\nCy,Bo,Anna\nDi,Anne,Bo"
    tab.upload("7B.csv", rows)
    tab.give("person", 3)
    tab.give("follows", 1)
    assert tab.people["Anne"] == "Anna"
    tab.give("person", 1)
    tab.give("follows", 3)
    assert tab.people["Anne"] == "Anne"


def test_the_spelling_that_the_user_keeps_wins_over_the_proposed_one(tab):
    tab.upload("class.csv", SURVEY)
    tab.merge("Jonah Reyes", "Jonah")
    assert tab.step.count.value == "28 people, 73 ties"
    assert {"Jonah", "Jonah Reyes"} & set(tab.step.scenario.network.nodes) == {"Jonah"}


def test_two_who_both_answered_are_not_merged_unasked(tab):
    tab.upload("7B.csv", b"Name,Friend 1,Friend 2\nAnna,Bo,Cy\nAnne,Cy,\nBo,Anna,Cy\nCy,Bo,")
    assert tab.people == {"Anne": "Anne"}


def test_roles_are_given_to_a_column_or_a_run(tab):
    tab.upload("odd.csv", b"First,Last,a,b,c,note\nAl,Li,x,,x,1\nBo,Ng,,x,,2\nCy,Wu,x,,,3")
    assert tab.control("Open").disabled
    tab.give("", 1, 6)
    assert "Say which" in tab.step.problem.value
    tab.give("person", 2)
    tab.give("person", 1)
    tab.give("marks", 3, 5)
    tab.press("People by events")
    assert tab.step.columns.roles == ["person", "person", "marks", "marks", "marks", ""]
    tab.press("Open")
    assert (spelt(tab.network), len(tab.network)) == ("Li Al-Wu Cy:1", 3)


def test_questions_and_waves_are_ticked(tab):
    tab.upload("7B.csv", b"Name,Asks,Helps\nAl,Bo;Cy,Bo\nBo,Al,Cy\nCy,Al,Al;Bo")
    assert "several questions" in tab.step.problem.value
    tab.press("Only 'Asks' (3 people, 4 ties)")
    tab.tick(tab.step.relations, "Helps")
    assert tab.step.count.value == "3 people, 6 ties"
    tab.upload("waves.csv", b"from,to,when\na,b,May\nb,c,June\nc,a,June")
    tab.reopen()
    tab.give("kind", 3)
    tab.tick(tab.step.relations, "May", False)
    tab.tick(tab.step.relations, "June", False)
    assert "At least one" in tab.state.message.text
    tab.press("Open")
    assert spelt(tab.network) == "a-c:1 b-c:1"


def test_an_offered_reading_gives_the_count_that_it_promises(tab):
    tab.upload("7B.csv", b"Name,Asks,Helps\nAl,bo;Cy,Bo\nBo,Al,Cy\nCy,Bo,Al;Bo")
    tab.press("Only 'Asks' (3 people, 4 ties)")
    assert tab.step.count.value == "3 people, 4 ties"


def test_a_weight_beside_ticks_is_refused_and_loses_nobody(tab):
    tab.upload("matrix.csv", (SAMPLES / "matrix.csv").read_bytes())
    tab.reopen()
    tab.give("weight", 3)
    assert "the weights are in those columns" in tab.state.message.text
    assert (tab.step.columns.roles[2], arcs(tab.step.scenario.network)) == ("marks", ADVICE)


def test_the_call_and_the_command_read_the_file_in_the_same_way(tab, tmp_path, monkeypatch):
    header = ["It's $me", "Whom do you ask when you need some advice?", HOSTILE[0], "Avoids"]
    data = text(header, ["Al", "Bo", "cy", "Cy"], ["Bo", "Cy", "", "Al"], ["Cy", "Al", "", ""])
    (tmp_path / "our class's.csv").write_text(data)
    monkeypatch.chdir(tmp_path)
    tab.upload("our class's.csv", data.encode())
    tab.give("follows", 2, 3)
    tab.give("", 4)
    tab.choose("That A names B means", "A influences B")
    call, line = call_and_command(tab.step.attempt.origin)
    tab.press("Open")
    assert spelt(tab.network) == "Al>Cy:1 Bo>Al:1 Cy>Al:1 Cy>Bo:1"
    assert arcs(eval(call, {"read_network": read_network})) == arcs(tab.network)
    parser = argparse.ArgumentParser()
    parser.add_argument("source")
    add_reading(parser)
    given = vars(parser.parse_args(shlex.split(line)[1:]))
    given = {name: value for name, value in given.items() if value is not None}
    assert arcs(read_network(**given, whole=True)) == arcs(tab.network)


def test_a_correction_keeps_leaders_and_the_node_table_and_can_be_undone(tab):
    tab.upload("edges.csv", CSV)
    assert (tab.step, arcs(tab.network)) == (None, ADVICE)
    tab.upload("nodes.csv", (SAMPLES / "nodes.csv").read_bytes(), "A")
    tab.state.change(s0=["Ana"], kappa="kappa", alpha=0.3)
    tab.reopen()
    tab.give("", 3)
    tab.press("Open")
    scenario = tab.state.scenario
    assert arcs(tab.network) == dict.fromkeys(ADVICE, 1)
    assert (scenario.s0, scenario.kappa, scenario.alpha) == (("Ana",), "kappa", 0.3)
    tab.state.undo()
    assert arcs(tab.network) == ADVICE
    tab.reopen()
    assert tab.step.columns.roles == ["person", "follows", "weight"]


def test_leaders_stay_when_the_column_of_opinions_goes(tab):
    tab.upload("class.csv", SURVEY)
    tab.press("Open")
    tab.state.change(s0=["Hana Sato"], k=2)
    tab.reopen()
    tab.give("kind", 4)
    tab.press("Open")
    scenario = tab.state.result.scenario
    assert (scenario.s0, scenario.k, scenario.innate) == (("Hana Sato",), 2, 0.5)


def test_another_sheet_forgets_the_columns_chosen_for_the_last(tab):
    first = [["from", "to", "p", "q"], ["a", "b", 2, 3]]
    tab.upload("book.xlsx", workbook(One=first, Two=[["x", "y", 5]]))
    tab.reopen()
    tab.give("weight", 4)
    assert spelt(tab.step.scenario.network) == "a-b:3"
    tab.choose("Sheet", "Two")
    assert spelt(tab.step.scenario.network) == "x-y:5"
    tab.press("Guess again")
    assert spelt(tab.step.scenario.network) == "a-b:1"


def test_choosing_the_other_end_swaps_the_columns(tab):
    tab.upload("edges.csv", CSV)
    tab.reopen()
    tab.give("person", 2)
    assert arcs(tab.step.scenario.network) == {(v, u): w for (u, v), w in ADVICE.items()}


def test_an_ambiguous_number_is_settled_by_its_menu(tab):
    tab.upload("sums.csv", b'a,b,"1,200"')
    assert "could mean 1200 or 1.2" in tab.step.problem.value
    assert "--" not in tab.step.problem.value
    tab.choose("Decimal mark", "Point (1.5)")
    tab.press("Open")
    assert spelt(tab.network) == "a-b:1200"


def test_a_refused_file_can_be_left(tab):
    tab.upload("edges.csv", CSV)
    tab.upload("bad.csv", b"a,b,-1")
    tab.press("Open")
    tab.press("Cancel")
    assert (tab.step, arcs(tab.network)) == (None, ADVICE)


def test_an_opened_file_starts_with_everyone(tab):
    tab.upload("tree.txt", b"# Directed\na b\nb a\nb c")
    assert (len(tab.state.scenario.active), tab.state.scenario.conviction) == (3, None)


def test_losing_edits_is_announced(tab):
    tab.upload("edges.csv", CSV)
    tab.state.change(network=edits.set_edge(tab.network, "Eli", "Cleo", 9))
    tab.reopen()
    tab.choose("That A names B means", "A and B are tied both ways")
    tab.press("Open")
    assert "without your edits" in tab.state.message.text
    tab.state.undo()
    assert arcs(tab.network)["Eli", "Cleo"] == 9


def test_a_network_with_no_file_can_be_flipped(tab):
    tab.control("Flip the arrows").click()
    assert spelt(tab.network) == "0>2:1 1>0:1 2>1:1"


def test_the_name_of_an_upload_is_never_a_path(tab):
    tab.upload(str(SAMPLES / "edges.csv"), b"x y")
    assert (spelt(tab.network), tab.state.scenario.title) == ("x-y:1", "edges.csv")


def test_pieces_out_of_step_are_refused_and_the_next_upload_works(tab):
    for changes in ({"offset": 5}, {"size": 2}):
        tab.upload("edges.csv", CSV, **changes)
        assert "interrupted" in tab.state.message.text
    tab.upload("edges.csv", CSV)
    assert arcs(tab.network) == ADVICE


def test_a_leader_survives_a_merge(tab):
    tab.upload("7B.csv", b"Al,Ben\nBen,Al\nAl,ben\nben,Cy\nCy,Al\nBen,Cy")
    label, check = tab.state.message.actions[0]
    assert (label, len(tab.network)) == ("Check the names", 4)
    tab.state.change(s0=["ben"])
    check()
    tab.state.wait()
    tab.press("Open")
    assert (tab.network.nodes, tab.state.scenario.s0) == (("Al", "Ben", "Cy"), ("Ben",))


def test_names_that_stay_apart_are_not_listed_twice_in_the_step(tab):
    tab.upload("7B.csv", b"Al,Ben\nBen,Al\nAl,ben\nben,Cy\nCy,Al\nBen,Cy")
    tab.state.message.actions[0][1]()
    tab.state.wait()
    tab.step._decide("ben", "ben")
    tab.state.wait()
    assert any("look alike" in note for note in tab.step.scenario.network.notes)
    assert "look alike" not in tab.step.details.value


@pytest.mark.parametrize(
    ("chosen", "first"), [({}, [0.75, 1, 0.75]), ({"innate": 0.2}, [0.2, 0.2, 0.2])]
)
def test_a_survey_that_the_page_opens_on_offers_its_names_and_opinions(chosen, first):
    dashboard = Dashboard(real_data.SURVEY, whole=True, **chosen)
    tab = Tab(dashboard)
    ((_, check),) = tab.state.message.actions
    check()
    tab.state.wait()
    tab.press("Open")
    assert len(tab.state.scenario.active) == 28
    assert np.broadcast_to(tab.state.scenario.per_node("innate"), 28)[:3].tolist() == first
    dashboard.close()


def test_opinions_that_were_turned_down_are_not_proposed_again(tab):
    tab.upload("class.csv", SURVEY)
    tab.choose("Innate opinions", "The same for all")
    tab.press("Open")
    tab.reopen()
    tab.press("Open")
    assert not isinstance(tab.state.scenario.innate, str)


def test_the_files_of_a_served_network_stay_on_the_server():
    served = Origin(File("class.csv", SURVEY)).read().network
    turned = ORIGINS[served].with_options({"reverse": True, "follows": (5, 6)}).read().network
    document = json.loads(json.dumps(origin_document(turned, served)))
    assert document["files"] == [0]
    again = flipped(turned)
    restore_origin(again, served, document)
    assert arcs(ORIGINS[again].read().network) == arcs(turned)


ROLL = ["Maria Rossi", "Sophie Turner", "Tom Baker", "Una Hall", "Vic Stone", "Wen Zhao"]
FORM = text(
    ["Name", "Do you agree to take part?", "Year", "Homework", "Friend 1", "Friend 2"],
    ["Maria Rossi", "Yes", 7, 1, "Tom Baker", "idk"],
    ["Sophie Turner", "Yes", 8, 2, "Mario Rossi", "una  hall"],
    ["Tom Baker", "Yes", 9, 3, "Mario Rossi", "Sofie Turner"],
    ["Una Hall", "Yes", 7, 4, "Mario Rossi", "Vic Stnoe"],
    ["Vic Stone", "Yes", 8, 5, "Una Hall", "idk"],
    ["Wen Zhao", "Yes", 9, 2, "Maria Rossi", "Sophie Turner"],
    ["wen zhao", "Yes", 9, 5, "Una Hall", ""],
).encode()


def test_people_to_check_are_kept_made_someone_else_or_made_nobody(tab):
    tab.upload("form.csv", FORM)
    assert {name: who for name, who in tab.people.items() if name != who} == {
        "una  hall": "Una Hall",
        "wen zhao": "Wen Zhao",
        "Vic Stnoe": "Vic Stone",
    }
    lines = {line["name"]: line for line in tab.step.people.list.people}
    assert lines["Mario Rossi"]["why"] == "no row, named 3 times"
    assert [twin for twin, _ in lines["Sofie Turner"]["twins"]] == ["Sophie Turner"]
    assert lines["Wen Zhao"]["why"].startswith("2 rows")
    tab.decide("Sofie Turner", "Sophie Turner")
    tab.decide("idk", None)
    assert (tab.people["idk"], len(tab.step.scenario.network)) == (None, 7)
    tab.decide("idk", "idk")
    assert len(tab.step.scenario.network) == 8
    tab.choose("Those with no row", "Leave them all out")
    network = tab.step.scenario.network
    assert (sorted(network.nodes), tab.people["Vic Stnoe"]) == (ROLL, "Vic Stone")
    assert {("Una Hall", "Vic Stone"), ("Tom Baker", "Sophie Turner")} <= arcs(network).keys()


def test_a_second_answer_counts_unless_the_user_says_otherwise(tab):
    def answer():
        network = tab.step.scenario.network
        followed = {v for u, v in arcs(network) if u == "Wen Zhao"}
        return followed, network.attributes["Homework"][network.index("Wen Zhao")]

    tab.upload("form.csv", FORM)
    assert (answer(), tab.step.scenario.innate) == (({"Una Hall"}, 5), "Homework")
    tab.choose("Of someone's several rows", "The first counts")
    assert answer() == ({"Maria Rossi", "Sophie Turner"}, 2)
    tab.decide("wen zhao", "wen zhao")
    assert {"wen zhao", "Wen Zhao"} <= set(tab.step.scenario.network.nodes)


def test_groups_codes_and_ranks_have_controls_and_flags(tab, tmp_path, monkeypatch):
    (tmp_path / "7.csv").write_text(CLASSES)
    monkeypatch.chdir(tmp_path)
    tab.upload("7.csv", CLASSES.encode())
    tab.press("Ids count within each 'class' (7 people, 7 ties)")
    assert tab.step.columns.roles == ["person", "within", "", "follows", "follows"]
    tab.control("Cells that mean no tie").value = "4, -99"
    tab.state.wait()
    tab.choose("Ranks", "1st counts 1, 2nd ½, 3rd ⅓, …")
    network = tab.step.scenario.network
    assert (len(network), arcs(network)["A 2", "A 1"]) == (6, 0.5)
    call, line = call_and_command(tab.step.attempt.origin)
    assert arcs(eval(call, {"read_network": read_network})) == arcs(network)
    assert line == "opinion-shift 7.csv --within class --nobody 4 --nobody=-99 --ranks"
    tab.give("", 2)
    assert "tells them apart" in tab.step.problem.value


def test_choosing_a_layout_keeps_the_roles_that_fit_it(tab):
    tab.upload("c.csv", b"Name,Town,Club 1,Club 2\nAl,X,Art,Golf\nBo,Y,Golf,\nCy,X,Art,Chess")
    tab.give("", 1, 4)
    tab.give("person", 1)
    tab.give("follows", 3, 4)
    tab.choose("Table layout", "People by events")
    assert tab.step.columns.roles == ["person", "", "follows", "follows"]
    assert spelt(tab.step.scenario.network) == "Al-Bo:1 Al-Cy:1"


def test_node_tables_say_what_matched_and_outlast_another_reading(tab):
    tab.upload("edges.csv", "from,to\nZoë Müller,Ann Lee\nAnn Lee,Sophie Turner".encode())
    tab.upload("a.csv", b'name,age\nZoe Muller,7\n"Lee, Ann",8\nSofie Turner,9', "A")
    assert tab.state.message.text == "a.csv: 2 of 3 rows match. Nobody is called 'Sofie Turner'."
    tab.upload("b.csv", b"name,view\nAnn Lee,1\nAnn Lee,2", "A")
    tab.state.message.actions[0][1]()
    tab.state.wait()
    assert "a.csv: 2 of 3 rows match. b.csv: 2 of 2 rows match." in tab.step.guessed.value
    tab.decide("Sofie Turner", "Sophie Turner")
    tab.press("Open")
    assert tab.network.attributes == {"age": (7, 8, 9), "view": (None, 2, None)}
    again = flipped(tab.network)
    restore_origin(again, again, json.loads(json.dumps(origin_document(tab.network, again))))
    assert ORIGINS[again].read().network.attributes == tab.network.attributes


def test_a_row_that_matches_once_its_spellings_are_merged_is_not_listed(tab):
    tab.upload("form.csv", FORM)
    tab.press("Open")
    tab.upload("ages.csv", b"name,age\nWEN ZHAO,7\nTom Baker,8\nTommy,9", "A")
    tab.reopen()
    assert "Tommy" in tab.people and "WEN ZHAO" not in tab.people
    network = tab.step.scenario.network
    assert network.attributes["age"][network.index("Wen Zhao")] == 7


def test_unchecked_guesses_stand_under_the_picture_and_beside_the_count(tab):
    footnote = next(w for w in contents(tab.dashboard) if isinstance(w, Footnote))
    assert footnote.guessed.value == ""
    rows = "from,to,type\nIşıl,İpek,asks\nİpek,Şule,helps".encode("cp1254")
    tab.upload("7B.csv", rows)
    for said in ("letters as Western European", "as undirected", "Put together the ties of 'asks'"):
        assert said in footnote.guessed.value
    next(w for w in contents(footnote) if getattr(w, "description", "") == "Change").click()
    tab.state.wait()
    assert tab.step.guessed.value == footnote.guessed.value
    tab.choose("Encoding", "Işıl (Turkish)")
    tab.choose("That A names B means", "A follows B")
    tab.press("Open")
    assert (tab.network.nodes[0], "undirected" in footnote.guessed.value) == ("Işıl", False)


@pytest.mark.parametrize(
    ("language", "page", "names"),
    [
        ("tr-TR", "cp1254", ("Işıl", "İpek")),
        ("he", "cp1255", ("נועה", "איתי")),
        ("ru", "cp1252", ("Zoë", "Chloé")),
        ("pl", "cp1250", ("Paweł", "Żaneta")),
    ],
)
def test_the_browsers_language_tells_a_code_page_that_gives_words(tab, language, page, names):
    tab.pickers["O"].language = language
    tab.upload("7B.csv", f"from,to\n{','.join(names)}".encode(page))
    assert tab.network.nodes == names
