(* The margins of the incidence matrices and of the defect, and the relations of effects as propositions. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Definitions.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Lemma count_by_level T (I : finType) (level : T -> I) (p : pred T) xs :
  (\sum_i count (fun x => p x && (level x == i)) xs)%N = count p xs.
Proof.
rewrite -sum1_count (partition_big level xpredT) //.
by apply: eq_bigr => i _; rewrite sum1_count.
Qed.

Lemma count_runs T (p : pred T) P : (count p (flatten P))%:R = \sum_(B <- P) (count p B)%:R :> rat.
Proof. by rewrite count_flatten sumnE big_map natr_sum. Qed.

Section Incidence.
Variables (F : finFieldType) (m : nat).
Implicit Types (a b : vector F m) (P : plan F m).

Lemma otbP P a b : reflect (forall α β, defect P a b α β = 0) (otb P a b).
Proof.
apply: (iffP forallP) => zero α; first by move=> β; apply/eqP/(forallP (zero α)).
by apply/forallP => β; rewrite zero.
Qed.

Lemma aliasedP P a b :
  reflect {in flatten P &, forall x y, (dot a x == dot a y) = (dot b x == dot b y)} (aliased P a b).
Proof.
apply: (iffP allrelP) => alike x y xP yP; first exact: eqP (alike x y xP yP).
by rewrite (alike x y xP yP).
Qed.

Lemma constantP P a : reflect {in flatten P &, forall x y, dot a x = dot a y} (constant P a).
Proof. by apply: (iffP allrelP) => same x y xP yP; apply/eqP; apply: same. Qed.

Lemma N_sym P a b α β : N P a b α β = N P b a β α.
Proof. by congr (_%:R); apply: eq_count => x; rewrite andbC. Qed.

Lemma defect_sym P a b α β : defect P a b α β = defect P b a β α.
Proof. by rewrite /defect N_sym; congr (_ - _); apply: eq_bigr => B _; rewrite (mulrC (L B a α)). Qed.

Lemma L_sum B a : \sum_α L B a α = (size B)%:R.
Proof. by rewrite -natr_sum -count_predT -(count_by_level (dot a)). Qed.

Lemma r_blocks P a α : r P a α = \sum_(B <- P) L B a α.
Proof. exact: count_runs. Qed.

Lemma N_row_sum P a b α : \sum_β N P a b α β = r P a α.
Proof. by rewrite -natr_sum count_by_level. Qed.

Lemma defect_row_sum P a b α : \sum_β defect P a b α β = 0.
Proof.
apply/eqP; rewrite sumrB subr_eq0 N_row_sum r_blocks exchange_big; apply/eqP/eq_bigr => B _ /=.
rewrite -mulr_suml -mulr_sumr L_sum; case: B => [|x B]; first by rewrite !mul0r.
by rewrite mulfK // pnatr_eq0.
Qed.

Lemma defect_column_sum P a b β : \sum_α defect P a b α β = 0.
Proof. by rewrite -[RHS](defect_row_sum P b a β); apply: eq_bigr => α _; apply: defect_sym. Qed.

End Incidence.
