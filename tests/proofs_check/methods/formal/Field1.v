(* A finite field from its tables, as MathComp 1 builds one. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Tables.
Set Implicit Arguments.
Unset Strict Implicit.

Section Field.
Variables (n : nat) (sums products : seq (seq nat)) (negatives inverses : seq nat).
Hypothesis valid : is_field n sums products negatives inverses.

Definition element of is_field n sums products negatives inverses := 'I_n.+2.
Local Notation F := (element valid).
Canonical F_eqType := [eqType of F].
Canonical F_choiceType := [choiceType of F].
Canonical F_countType := [countType of F].
Canonical F_finType := [finType of F].
Canonical F_zmodType := ZmodType F (ZmodMixin (addA valid) (addC valid) (add0 valid) (addN valid)).
Canonical F_ringType :=
  RingType F (@ComRingMixin F_zmodType _ _ (mulA valid) (mulC valid) (mul1 valid) (mulD valid) isT).
Canonical F_comRingType := ComRingType F (mulC valid).
Canonical F_unitRingType := UnitRingType F (@FieldUnitMixin F_comRingType _ (mulV valid) (inv0 valid)).
Canonical F_comUnitRingType := [comUnitRingType of F].
Fact units : GRing.Field.mixin_of F_unitRingType. Proof. by []. Qed.
Canonical F_idomainType := IdomainType F (FieldIdomainMixin units).
Canonical F_fieldType := FieldType F units.
Definition GF := [finFieldType of F].
End Field.
