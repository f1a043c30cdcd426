import contextlib
import json
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest

import opcheck
from opcheck import InputError, NotCertifiedError, OpcheckNotice
from opcheck.catalogue import registration
from opcheck.catalogue.folders import BUILT_IN
from opcheck.cli import main

pytestmark = pytest.mark.filterwarnings("error::opcheck.OpcheckNotice", "ignore:.* is in the catalogue already")

FOLDER = Path("opcheck-operators")


@pytest.fixture
def command(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(arguments))
        return stop.value.code, *capsys.readouterr()

    return run


def test_a_registered_family_comes_back_as_it_was_given():
    source = 'a "quoted" \\ [note]\nformat = 2 \x7f \U0001d4af'
    registered = opcheck.register(
        "negation", "Bézier", "(1 - x)/(1 + λ*x)", where="λ >= 0", typical={"lambda": 0.5}, aliases="bz", source=source
    )
    assert opcheck.operator("negation", "bezier") == opcheck.operator("negation", "BZ") == registered
    assert (registered.where, registered.typical, registered.source) == (("λ >= 0",), {"λ": "1/2"}, source)
    assert opcheck.operator("negation", "bz:1").formula == "(1 - x)/(1 + x)"


def test_a_catalogue_family_can_be_narrowed_or_fixed():
    narrowed = opcheck.register("negation", "steep", opcheck.operator("negation", "sugeno"), where="p > 5")
    assert (narrowed.where, narrowed.typical) == (("p > 5",), {"p": "6"})
    assert opcheck.register("negation", "fixed", "sugeno", values={"p": 2}).formula == "(1 - x)/(1 + 2*x)"


def test_a_refuted_operator_is_refused_with_its_witness():
    with pytest.raises(NotCertifiedError, match=r"not a negation.*N2.*N\(1\) = 1/2") as refusal:
        opcheck.register("negation", "half", "1 - x/2")
    assert refusal.value.verdict == "refuted" and not FOLDER.exists()


def test_an_undecided_operator_is_refused():
    with pytest.raises(NotCertifiedError, match="unknown"):
        opcheck.register("tnorm", "hurried", "dombi", timeout=1e-9)
    assert not FOLDER.exists()


def test_an_empty_range_is_refused():
    with pytest.raises(InputError):
        opcheck.register("negation", "vacuous", "p*x", where=["p > 1", "p < 0"])


def test_nothing_is_overwritten_unasked():
    opcheck.register("negation", "mine", "1 - x**2", aliases=["also"])
    with pytest.warns(OpcheckNotice, match="nothing was written"):
        opcheck.register("negation", "mine", "1 - x**2", aliases=["also"])
    with pytest.raises(InputError, match="--force"):
        opcheck.register("negation", "MINE", "1 - x**3")
    with pytest.raises(InputError, match="choose another"):
        opcheck.register("negation", "also", "1 - x**3", force=True)
    with pytest.raises(NotCertifiedError):
        opcheck.register("negation", "mine", "x", force=True)
    assert opcheck.operator("negation", "mine").formula == "1 - x**2"
    opcheck.register("negation", "mine", "1 - x**3", force=True)
    assert opcheck.operator("negation", "mine").formula == "1 - x**3"
    assert len(list(FOLDER.iterdir())) == 1


def test_force_leaves_a_file_with_other_entries_alone():
    FOLDER.mkdir()
    text = 'format = 1\n[negation.one]\nformula = "1 - x"\n[negation.two]\nformula = "1 - x"\n'
    (FOLDER / "both.toml").write_text(text)
    with pytest.raises(InputError, match="other entries"):
        opcheck.register("negation", "one", "1 - x**2", force=True)
    assert (FOLDER / "both.toml").read_text() == text


@pytest.mark.parametrize(
    "name", ["../up", "a/b", "a:1", "", "2nd", "x", "Y", "E", "pi", "Max", "x-y", "Łukasiewicz", 3]
)
def test_unusable_names(name):
    with pytest.raises(InputError, match="name"):
        opcheck.register("tnorm", name, "x*y", force=True)
    assert not FOLDER.exists()


def test_other_folders(monkeypatch):
    with pytest.warns(OpcheckNotice, match="OPCHECK_OPERATORS"):
        opcheck.register("negation", "one", "1 - x**2", folder="lab/shared")
    monkeypatch.setenv("OPCHECK_OPERATORS", "lab/shared")
    opcheck.register("negation", "two", "one")
    assert sorted(path.name for path in Path("lab/shared").iterdir()) == ["negation-one.toml", "negation-two.toml"]
    with pytest.raises(InputError, match="opcheck's own"):
        opcheck.register("negation", "three", "1 - x", folder=BUILT_IN)


def test_register_show_and_list_from_the_command(command):
    status, out, _ = command(
        "register", "implication", "soft", "1 - x + x*y*(p + (1 - p)*y)", "--where", "0 <= p <= 1",
        "--typical", "p=1/3", "--description", "[bold]\x1b[2J", "--json",
    )  # fmt: skip
    (registered,) = json.loads(out)["operators"]
    assert (status, registered["typical"]) == (0, {"p": "1/3"})
    assert json.loads(command("list", "implications", "--json")[1])["operators"][-1] == registered
    for out in (command("show", "soft")[1], command("list")[1]):
        assert "[bold]" in out and "\x1b" not in out
    assert command("register", "implication", "soft", "godel")[0] == 2
    assert command("register", "implication", "wrong", "Min(x, y)")[0] == 1


def test_show_gives_every_kind_that_has_the_name(command):
    def kinds(*arguments):
        return [operator["kind"] for operator in json.loads(command("show", *arguments, "--json")[1])["operators"]]

    assert kinds("yager") == ["tnorm", "implication", "tconorm", "negation"]
    assert kinds("yager:0") == ["tnorm", "tconorm"]
    assert kinds("yager", "--kind", "negation") == ["negation"]
    status, out, error = command("show", "yagr")
    assert (status, out) == (2, "") and "did you mean yager" in error


@pytest.mark.parametrize(
    ("kind", "good", "bad"),
    [
        ("uninorm", "Min(x, y) if x + y < 1 else Max(x, y)", "(x + y)/2"),
        ("nullnorm", "Max(Min(x, y), Min(Max(x, y), 1/3))", "(x + y)/2"),
        ("overlap", "x*y*(x + y)/2", "Max(x + y - 1, 0)"),
        ("grouping", "Max(x, y)**2", "Min(x + y, 1)"),
        ("quasi-copula", "(x*y + Min(x, y))/2", "(x*y)**2"),
    ],
)
def test_the_further_kinds_are_registered_by_their_own_axioms(kind, good, bad):
    with pytest.raises(opcheck.NotCertifiedError, match="it is not a"):
        opcheck.register(kind, "mine", bad)
    assert opcheck.register(kind, "mine", good) == opcheck.operators(kind)[-1]


@pytest.mark.parametrize("has_flock", [True, False])
@pytest.mark.parametrize("is_law", [True, False])
def test_of_those_that_register_one_name_at_once_all_but_one_are_refused(is_law, has_flock, monkeypatch):
    """Each writer waits for a second one, which can come only if they don't take turns."""
    write, meeting = registration.write_atomically, threading.Barrier(2)

    def lingering(path, text):
        with contextlib.suppress(threading.BrokenBarrierError):
            meeting.wait(1)
        write(path, text)

    def register(k):
        with contextlib.suppress(opcheck.InputError):
            if is_law:
                return opcheck.register_law(f"own{k}", f"T(x, y) <= {k}", aliases="mine")
            return opcheck.register("negation", "mine", f"1 - x**{k}")

    monkeypatch.setattr(registration, "write_atomically", lingering)
    if not has_flock:
        monkeypatch.setitem(sys.modules, "fcntl", None)
    with ThreadPoolExecutor() as threads:
        (winner,) = filter(None, threads.map(register, (1, 2, 3)))
    assert winner in (opcheck.laws() if is_law else opcheck.operators())
    assert len(list(Path("opcheck-operators").iterdir())) == 1


def test_a_decimal_in_an_operator_s_file_means_all_its_digits():
    Path("opcheck-operators").mkdir()
    text = 'format = 1\n[negation.mine]\nformula = "1 - x**p"\nwhere = "p > 1"\ntypical.p = 1.00000000000000001\n'
    Path("opcheck-operators/mine.toml").write_text(text)
    assert Fraction(opcheck.operator("negation", "mine").typical["p"]) == 1 + Fraction(1, 10**17)
