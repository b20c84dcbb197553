"""Every way to name a node matches alike. The people are made up."""

import unicodedata

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Contest, InputError, Network
from solver.networks.lookup import pasted_nodes, search
from solver.networks.spelling import folded

TYPED = {
    "Zoë": ["zoe", "Zoe\u0308", " ZOË ", "Ｚｏｅ"],
    "İpek": ["ipek", "IPEK", "ıpek"],
    "Işıl": ["ışıl", "isil", "IŞIL"],
    "Søren": ["soren", "SØREN"],
    "Łukasz": ["lukasz"],
    "Đặng Thị": ["dang thi", "Dang\xa0 Thi"],
    "Þóra Sæunn": ["thora saeunn"],
    "Strauß": ["STRAUSS", "STRAUẞ"],
    "O’Neil-Day": ["o'neil–day", "O´Neil-Day"],
    "Οδυσσέας": ["ΟΔΥΣΣΕΑΣ"],
    "Пётр": ["петр"],
    "مُحَمَّد": ["محمد"],
    "علی\u200cرضا": ["عليرضا"],
    "ガク": ["ｶﾞｸ", "カ\u3099ク"],
    "민준": [unicodedata.normalize("NFD", "민준")],
}


def ring(*names):
    return Network.from_networkx(nx.cycle_graph(names))


@pytest.mark.parametrize("name", TYPED)
def test_every_way_to_name_a_node_agrees(name):
    network = ring(*TYPED)
    for typed in TYPED[name]:
        assert network.nodes[network.index(typed)] == name
        assert search(network, typed, 1) == [name]
        assert pasted_nodes(network, f"{typed}; {typed}") == [name]


@pytest.mark.parametrize(
    "pair",
    ["कमल कमाल", "कुल कल", "पक्का पकका", "ガク カク", "ハン パン", "Йван Иван", "ป่า ปา", "7 07"],
)
def test_marks_that_make_letters_are_kept(pair):
    one, other = pair.split()
    assert folded(one) != folded(other)


@given(st.text(st.characters(max_codepoint=0x30FF), max_size=8))
def test_the_form_of_a_text_does_not_matter(text):
    assert folded(unicodedata.normalize("NFD", text)) == folded(unicodedata.normalize("NFC", text))


def test_an_exact_match_wins_and_a_doubtful_one_is_refused():
    network = ring("Zoë", "Zoe", "Ann")
    for name in ("Zoë", "Zoe"):
        assert search(network, name, 1) == pasted_nodes(network, name) == [name]
    for ask in (network.index, lambda text: pasted_nodes(network, text)):
        with pytest.raises(InputError, match=r"called 'zoe'\. Use an id: 'Zoë', 'Zoe'"):
            ask("zoe")


def test_a_doubtful_label_is_named_with_its_id():
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, {0: "René", 1: "Rene"}, "label")
    with pytest.raises(InputError, match=r"0 \(René\), 1 \(Rene\)"):
        Network.from_networkx(graph).index("rene")


def test_the_name_of_someone_cut_away_is_not_taken_for_another():
    graph = nx.DiGraph([("Ann", "Bo"), ("Bo", "Ann"), ("ann", "Bo"), ("Çelik", "Bo")])
    network = Network.from_networkx(graph, whole=True).largest_component()
    assert network.index("bo") == 1
    for name in ("ann", "celik"):
        with pytest.raises(InputError, match="outside the largest strong component"):
            network.index(name)
    with pytest.raises(InputError, match="2 nodes are called"):
        network.index("ANN")


def test_pasted_names_that_are_exact_are_not_joined():
    network = ring("ann", "lee", "Ann Lee")
    assert pasted_nodes(network, "ann lee") == pasted_nodes(network, "ANN\tLEE") == ["ann", "lee"]
    assert pasted_nodes(network, "ANN LEE") == ["Ann Lee"]


def test_two_spellings_in_a_mapping_must_agree():
    with pytest.raises(InputError, match="twice for one node, as 'Zoë' and as 'zoe'"):
        Contest(ring("Zoë", "Ann", "Bo"), ["Bo"], innate={"Zoë": 0.1, "zoe": 0.9})
