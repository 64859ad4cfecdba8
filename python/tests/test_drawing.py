from xml.etree import ElementTree

import elco

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = ["<script>alert(1)</script>", "&amp; <b>", "bell\a"]


def texts(svg):
    root = ElementTree.fromstring(svg.encode())
    assert not list(root.iter(f"{SVG}script"))
    return [element.text or "" for element in root.iter(f"{SVG}text")]


def hostile():
    builder = elco.Builder(HOSTILE, "Inf(0)")
    builder.add_initial(builder.add_state())
    builder.add_edge(0, " & ".join(f'"{name}"' for name in HOSTILE), 0, [0])
    return builder.build()


def test_names_stay_text():
    for drawn in (hostile(), elco.empty(hostile())):
        shown = " ".join(texts(drawn._repr_svg_()))
        assert HOSTILE[0] in shown and HOSTILE[1] in shown


def test_a_timing_diagram_has_the_values_and_the_cycle():
    svg = elco.Word("a & b; cycle{!a; a & !b}")._repr_svg_()
    assert "cycle: steps 1 to 2 repeat for ever" in texts(svg)
    paths = ElementTree.fromstring(svg).iter(f"{SVG}path")
    a, b = (path.get("d") for path in paths if path.get("stroke-width"))
    high, low, again = (int(step.split()[1]) for step in a.split("h32")[:-1])
    assert high == again < low
    assert b.count("M") == 2, "b is open at step 1"


def test_a_bus_is_one_row_of_numbers():
    five, six = '"n[0]" & !"n[1]" & "n[2]"', '!"n[0]" & "n[1]" & "n[2]"'
    word = elco.Word(f'{five} & "n[7]"; {five}; {six}; cycle{{"n[2]"}}')
    shown = texts(word._repr_svg_())
    assert shown[shown.index("n[2:0]") :][:4] == ["n[2:0]", "5", "6", "0b1xx"]
    assert "n[7]" in shown and "n[0]" not in shown


def test_equal_letters_of_a_long_word_share_a_column():
    shown = texts(elco.Word("a; " * 3000 + "cycle{!a}")._repr_svg_())
    assert [label for label in shown if label.isdigit()] == ["0", "3000"]
    assert "a column lasts until the step of the next" in shown


def test_a_long_word_says_that_it_is_cut():
    shown = texts(elco.Word("a; !a; " * 1500 + "cycle{b & a; !b & a}")._repr_svg_())
    assert {"0", "…", "2999", "3000", "3001"} <= {*shown} and len(shown) < 50
    assert "shown: 2 of 2 names; to_vcd() has every step of all" in shown


def test_without_graphviz_the_text_form_is_shown(often, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert often._repr_svg_() is None
    assert "states=1" in repr(often)
