(* A finite field from its tables, as MathComp 2 builds one. *)

From HB Require Import structures.
From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Tables.
Set Implicit Arguments.
Unset Strict Implicit.

Section Field.
Variables (n : nat) (sums products : seq (seq nat)) (negatives inverses : seq nat).
Hypothesis valid : is_field n sums products negatives inverses.

Definition element of is_field n sums products negatives inverses := 'I_n.+2.
Local Notation F := (element valid).
HB.instance Definition _ := Finite.on F.
HB.instance Definition _ := GRing.isZmodule.Build F (addA valid) (addC valid) (add0 valid) (addN valid).
HB.instance Definition _ :=
  GRing.Zmodule_isComRing.Build F (mulA valid) (mulC valid) (mul1 valid) (mulD valid) isT.
HB.instance Definition _ := GRing.ComRing_isField.Build F (mulV valid) (inv0 valid).
Definition GF : finFieldType := F.
End Field.
