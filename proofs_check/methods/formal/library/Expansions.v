(* Counting the runs of V(P): each table of V(P) is the sum of the shifts of that of P. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Definitions Geometry Incidence.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Expansions.
Variables (F : finFieldType) (m : nat).
Implicit Types (a b v x : vector F m) (V : subspace F m) (P : plan F m).

Lemma level_shift a v x α : (dot a (v + x) == α) = (dot a x == α - dot a v).
Proof. by rewrite dotDr [RHS]eq_sym subr_eq addrC eq_sym. Qed.

Lemma L_shift a v α B : L [seq v + x | x <- B] a α = L B a (α - dot a v).
Proof. by rewrite /L count_map; congr (_%:R); apply: eq_count => x; apply: level_shift. Qed.

Lemma sum_expand P V (f : seq (vector F m) -> rat) :
  \sum_(B <- expand P V) f B = \sum_(v in V) \sum_(B <- P) f [seq v + x | x <- B].
Proof. by rewrite big_allpairs_dep big_enum. Qed.

Lemma expand_runsP P V y :
  reflect (exists v x, [/\ v \in V, x \in flatten P & y = v + x]) (y \in flatten (expand P V)).
Proof.
apply: (iffP flattenP) => [[_ /allpairsP [[v B] [/= vV BP ->]] /mapP [x xB ->]] | ].
  by exists v, x; split=> //; [rewrite -mem_enum | apply/flattenP; exists B].
case=> v [x [vV /flattenP [B BP xB] ->]]; exists [seq v + x | x <- B]; last exact: map_f.
by apply/allpairsP; exists (v, B); rewrite mem_enum.
Qed.

Lemma run_in_expand P V v x : v \in V -> x \in flatten P -> v + x \in flatten (expand P V).
Proof. by move=> vV xP; apply/expand_runsP; exists v, x. Qed.

Lemma r_translate P v a α : r (translate v P) a α = r P a (α - dot a v).
Proof. by rewrite !r_blocks big_map; apply: eq_bigr => B _; apply: L_shift. Qed.

Lemma r_expand P V a α : r (expand P V) a α = \sum_(v in V) r P a (α - dot a v).
Proof. by rewrite r_blocks sum_expand; apply: eq_bigr => v _; rewrite -r_translate r_blocks big_map. Qed.

Lemma N_expand P V a b α β :
  N (expand P V) a b α β = \sum_(v in V) N P a b (α - dot a v) (β - dot b v).
Proof.
rewrite /N count_runs sum_expand; apply: eq_bigr => v _; rewrite count_runs; apply: eq_bigr => B _.
by rewrite count_map; congr (_%:R); apply: eq_count => x; rewrite /= !level_shift.
Qed.

Lemma LL_expand P V a b α β :
  LL (expand P V) a b α β = \sum_(v in V) LL P a b (α - dot a v) (β - dot b v).
Proof. by rewrite /LL sum_expand; apply: eq_bigr => v _; apply: eq_bigr => B _; rewrite !L_shift. Qed.

Lemma defect_expand P V a b α β :
  defect (expand P V) a b α β = \sum_(v in V) defect P a b (α - dot a v) (β - dot b v).
Proof.
rewrite /defect N_expand sum_expand sumrB; congr (_ - _).
by apply: eq_bigr => v _; apply: eq_bigr => B _; rewrite !L_shift size_map.
Qed.

End Expansions.
