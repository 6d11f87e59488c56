(* Remark 2.1 and Theorems 2.1 to 2.3. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Definitions Geometry Counts Incidence Statements.
Import GRing.Theory.
Local Open Scope ring_scope.

Theorem rem_2_1_proof : forall F, rem_2_1_statement F.
Proof.
move=> F m P a p _ _ _ p0; apply/aliasedP => x y _ _.
by rewrite !dotZl (inj_eq (mulfI p0)).
Qed.

(* The entries in a row of the defect are equal, and they add up to 0. *)
Theorem thm_2_1_proof : forall F, thm_2_1_statement F.
Proof.
move=> F m P a b _ _ _ _ _ /allP balanced_b /forallP flat; apply/otbP => α β.
have N_flat γ : N P a b α γ = N P a b 0 0 by apply/eqP/(forallP (flat α)).
have equal γ : defect P a b α γ = defect P a b α β.
  rewrite /defect !N_flat; congr (_ - _); apply: eq_big_seq => B /balanced_b /forallP even.
  by congr (_ * _ / _); apply: (mulIf (s_neq0 F)); rewrite (eqP (even γ)) (eqP (even β)).
apply: (mulIf (s_neq0 F)); rewrite mul0r -(defect_row_sum P a b α) (eq_bigr _ (fun γ _ => equal γ)).
by rewrite sumr_const mulr_natr.
Qed.

Theorem thm_2_2_proof : forall R, thm_2_2_statement R.
Proof.
move=> R n v b X Z N r k _ _ _ /eqP one_treatment /eqP one_block /eqP replicated /eqP sized /eqP ->.
by rewrite trmx_mul trmxK -!mulmxA one_block one_treatment replicated sized !eqxx.
Qed.

Theorem thm_2_3_proof : forall R, thm_2_3_statement R.
Proof.
move=> R v b N1 N2 r k _ _ /eqP rows /eqP columns.
by rewrite -mulmxA columns -scalemxAr rows scalerA mulrC.
Qed.
