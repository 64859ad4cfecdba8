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


def test_a_long_word_says_that_it_is_cut():
    shown = texts(elco.Word("a; " * 300 + "cycle{!a}")._repr_svg_())
    assert "shown: 200 of 301 steps, 1 of 1 names" in shown


def test_without_graphviz_the_text_form_is_shown(often, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert often._repr_svg_() is None
    assert "states=1" in repr(often)
