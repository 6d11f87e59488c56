# The count of Lemma 4.1 as one would write it in GAP: levels are tabulated once for each subspace,
# and then every pair (a, b) tallies its table. The caller sets s, m and bases, and reads two numbers:
# the cells counted, and the milliseconds taken.
Sweep := function(s, m, bases)
    local F, vectors, cells, started, basis, points, levels, rows, a, b, table, cell;
    F := GF(s);
    vectors := Elements(F^m);
    cells := 0;
    started := Runtime();
    for basis in bases do
        points := Elements(VectorSpace(F, basis * One(F), Zero(F^m)));
        levels := List(vectors, a -> List(points, v -> IntFFE(a * v)));
        rows := s * levels + 1;
        for a in rows do
            for b in levels do
                table := ListWithIdenticalEntries(s * s, 0);
                for cell in a + b do
                    table[cell] := table[cell] + 1;
                od;
                cells := cells + s * s;
            od;
        od;
    od;
    Print(cells, " ", Runtime() - started, "\n");
end;
