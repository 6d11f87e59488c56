import itertools
import pickle

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import plain
from verifier import InputError, Pencil, Subspace, count_subspaces, pencils, strategies, subspaces
from verifier.geometry.pencil import word
from verifier.geometry.subspace import echelon_bases
from verifier.geometry.vectors import read_vector, write_vector


@st.composite
def generators(draw):
    s, m = draw(st.sampled_from([(2, 4), (3, 3), (4, 3), (8, 2), (9, 2)]))
    return s, m, draw(st.lists(strategies.vectors(s, m), max_size=4))


@given(generators())
def test_points_membership_and_orthocomplement(case):
    s, m, rows = case
    V, points = Subspace(s, rows, m=m), plain.span(s, rows, m)
    everything = list(itertools.product(range(s), repeat=m))
    assert sorted(map(tuple, V.points().tolist())) == sorted(points)
    assert V.size == len(points)
    assert {x for x in everything if x in V} == points
    perp = {w for w in everything if not any(plain.dot(s, w, v) for v in rows)}
    assert set(map(tuple, V.orthocomplement().points().tolist())) == perp
    assert Subspace(s, sorted(points)) == V


@given(st.lists(strategies.vectors(4, 4), min_size=1, max_size=4))
def test_the_basis_is_the_one_that_galois_gives(rows):
    reduced = galois.GF(4)(rows).row_reduce().tolist()
    assert list(map(list, Subspace(4, rows).basis)) == [row for row in reduced if any(row)]


@given(generators(), st.data())
def test_effect_classes_follow_the_definition(case, data):
    s, m, rows = case
    V = Subspace(s, rows, m=m)
    a, b = (data.draw(strategies.pencils(s, m)) for _ in range(2))
    perp = V.orthocomplement().basis
    together = any(a in group and b in group for group in V.effect_classes())
    assert together == (plain.span(s, [a.vector, *perp], m) == plain.span(s, [b.vector, *perp], m))
    assert len(V.effect_classes([a, b])) == 2 - together


@pytest.mark.parametrize(("s", "m", "total"), [(2, 1, 2), (3, 4, 212), (4, 4, 529), (9, 3, 184)])
def test_enumeration_gives_each_subspace_once(s, m, total):
    listed = list(subspaces(s, m))
    assert len(listed) == len(set(listed)) == count_subspaces(s, m) == total
    for t in range(m + 1):
        bases = [list(map(list, V.basis)) for V in subspaces(s, m, dimension=t)]
        assert len(bases) == count_subspaces(s, m, t)
        for start, stop in [(0, len(bases)), (len(bases) // 3, len(bases) - 1), (len(bases) - 1, len(bases))]:
            assert echelon_bases(s, m, t, start, stop).tolist() == bases[start:stop]


def test_gaussian_binomials():
    spaces = [(3, 5), (3, 6), (2, 8), (4, 5), (5, 4), (7, 4)]
    assert [count_subspaces(*space) for space in spaces] == [2664, 56632, 417199, 12278, 1120, 3652]
    assert count_subspaces(3, 2, 3) == count_subspaces(3, 2, -1) == 0


def test_enumeration_is_lazy():
    assert next(subspaces(9, 40, dimension=20)).dimension == 20


@pytest.mark.parametrize(("s", "m"), [(2, 4), (3, 3), (4, 3)])
def test_pencils_are_the_lines(s, m):
    assert sorted(p.vector for p in pencils(s, m)) == sorted(V.basis[0] for V in subspaces(s, m, dimension=1))
    assert len(list(pencils(s, m, order=1))) == m


def test_pencils_are_scaled_in_the_field():
    assert Pencil(4, "23").vector == (1, 2)
    assert str(Pencil(2, [1] + [0] * 25 + [1])) == "X1*X27"
    assert str(Pencil(2, [1] + [0] * 24 + [1])) == "AZ"


@pytest.mark.parametrize("value", [Pencil(4, "023"), Subspace(11, "1.10.3"), Subspace(3, m=2)])
def test_repr_reads_back(value):
    assert eval(repr(value)) == value


@pytest.mark.parametrize("vector", [(0, 1, 2), (10, 0), (12,), (7,)])
def test_vectors_read_back(vector):
    assert read_vector(write_vector(vector)) == read_vector(np.array(vector)) == vector


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Pencil(3, "000"), "nonzero"),
        (lambda: Pencil(3, "013"), "holds 3; the elements of GF.3. are 0 to 2"),
        (lambda: Pencil(3, (1, -1)), "holds -1"),
        (lambda: Pencil(3, (1.5, 1)), "whole numbers"),
        (lambda: Subspace(3, "01, 012"), "has 3 entries; it needs 2"),
        (lambda: Subspace(3, "0x"), "cannot read '0x'"),
        (lambda: Subspace(3), "needs a generator"),
        (lambda: Subspace(3, m=0), "needs a generator"),
        (lambda: subspaces(3, 2, dimension=3), "from 0 to m"),
        (lambda: subspaces(3, 2, dimension=-1), "from 0 to m"),
        (lambda: subspaces(3, 0), "m ≥ 1"),
        (lambda: subspaces(6, 2), "not a prime power"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_the_zero_subspace_and_long_names_are_written_so_that_they_read_back():
    assert str(Subspace(3, m=2)) == "<00>"
    assert word((1, 2), ["A", "lime"]) == "A*lime^2"


@pytest.mark.parametrize("s", [3, 4, 9])
def test_remembered_answers_are_those_of_the_definitions(s, monkeypatch):
    monkeypatch.setattr("verifier.geometry.subspace.REMEMBERED", 20)
    for V in subspaces(s, 2):
        points = plain.span(s, V.basis, 2)
        for a in itertools.product(range(s), repeat=2):
            values = tuple(plain.dot(s, a, v) for v in V.basis)
            for spelling in (a, a, list(a), np.array(a)):
                assert (spelling in V, V.restrict(spelling)) == (a in points, values)
                assert (spelling in V.orthocomplement()) == (not any(V.effect_class(spelling)))
                assert tuple(V.field.dot(spelling, v) for v in V.basis) == values


def test_what_was_asked_before_changes_no_answer():
    V, vector = Subspace(3, "11"), [1, 1]
    assert vector in V
    vector[0] = 2
    assert vector not in V
    with pytest.raises(InputError, match="whole numbers"):
        V.__contains__((1.0, 1.0))
    assert pickle.loads(pickle.dumps(V)) == V
    assert Subspace(3, "21").basis != Subspace(4, "21").basis


def test_the_points_are_an_array_in_which_in_finds_whole_rows():
    points = Subspace(3, "12").points()
    assert [a in points for a in ["21", (1, 2), np.array([1, 1]), [0, 1]]] == [True, True, False, False]
    assert (1, 1) not in pickle.loads(pickle.dumps(points))
    assert 2 in points[1]
    assert (type(points + 1), type(points.sum())) == (np.ndarray, np.int64)
    assert repr(points) == repr(np.array([[0, 0], [1, 2], [2, 1]]))
    with pytest.raises(InputError, match="it needs 2"):
        assert (1, 2, 0) in points
