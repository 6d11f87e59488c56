(* The laws of a field, from its tables. Field1.v and Field2.v hand them to MathComp 1 and 2. *)

From mathcomp Require Import all_ssreflect all_algebra.
Set Implicit Arguments.
Unset Strict Implicit.

Section Tables.
Variables (n : nat) (sums products : seq (seq nat)) (negatives inverses : seq nat).

Local Notation element := 'I_n.+2.
Definition code i : element := inZp i.
Definition add (x y : element) := code (nth 0 (nth [::] sums x) y).
Definition mul (x y : element) := code (nth 0 (nth [::] products x) y).
Definition neg (x : element) := code (nth 0 negatives x).
Definition inv (x : element) := code (nth 0 inverses x).

Definition elements := map code (iota 0 n.+2).

Lemma elementsP x : x \in elements.
Proof. by apply/mapP; exists (val x); rewrite ?mem_iota ?ltn_ord // /code valZpK. Qed.

Let laws x y z := [&&
  [&& add x (add y z) == add (add x y) z, add x y == add y x, add (code 0) x == x & add (neg x) x == code 0],
  [&& mul x (mul y z) == mul (mul x y) z, mul x y == mul y x, mul (code 1) x == x
    & mul (add x y) z == add (mul x z) (mul y z)],
  (x != code 0) ==> (mul (inv x) x == code 1) & inv (code 0) == code 0].
Definition is_field := all (fun x => all (fun y => all (laws x y) elements) elements) elements.
Hypothesis valid : is_field.

Let law x y z : laws x y z.
Proof. exact: (allP (allP (allP valid _ (elementsP x)) _ (elementsP y)) _ (elementsP z)). Qed.

Ltac by_law x y z := by case/and4P: (law x y z) => /and4P [/eqP ? /eqP ? /eqP ? /eqP ?]
  /and4P [/eqP ? /eqP ? /eqP ? /eqP ?] _ /eqP ?.

Fact addA : associative add. Proof. move=> x y z; by_law x y z. Qed.
Fact addC : commutative add. Proof. move=> x y; by_law x y y. Qed.
Fact add0 : left_id (code 0) add. Proof. move=> x; by_law x x x. Qed.
Fact addN : left_inverse (code 0) neg add. Proof. move=> x; by_law x x x. Qed.

Fact mulA : associative mul. Proof. move=> x y z; by_law x y z. Qed.
Fact mulC : commutative mul. Proof. move=> x y; by_law x y y. Qed.
Fact mul1 : left_id (code 1) mul. Proof. move=> x; by_law x x x. Qed.
Fact mulD : left_distributive mul add. Proof. move=> x y z; by_law x y z. Qed.

Fact mulV x : x != code 0 -> mul (inv x) x = code 1.
Proof. by case/and4P: (law x x x) => _ _ /implyP inverse _ /inverse /eqP. Qed.
Fact inv0 : inv (code 0) = code 0. Proof. by_law (code 0) (code 0) (code 0). Qed.
End Tables.
