(* Remark 2.1 and Theorems 2.1 to 2.3. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Statements Geometry Margins.
Import GRing.Theory.

Theorem rem_2_1 : Statements.rem_2_1.
Proof.
move=> F m a p p0.
have scaled α : hyperplane (p *: a)%R (p * α)%R = hyperplane a α.
  by apply/setP => x; rewrite !inE dotZl (inj_eq (mulfI p0)).
apply/setP => H; apply/imsetP/imsetP => [] [α _ ->]; last by exists (p * α)%R.
by exists (p^-1 * α)%R; rewrite // -scaled mulVKf.
Qed.

(* Each side has equal entries, and both have the same row sums. *)
Theorem thm_2_1 : Statements.thm_2_1.
Proof.
move=> F m k P a b sized _ [lb Lb] [n Nab] α β.
have LL_flat γ : LL P a b α γ = LL P a b α β by apply: eq_bigr => j _; rewrite !Lb.
have := LL_row_sum sized a b α; rewrite -(N_row_sum P a b).
rewrite (eq_bigr _ (fun γ _ => LL_flat γ)) (eq_bigr _ (fun γ _ => Nab α γ)) Nab !sum_nat_const mulnCA.
have some_level : 0 < #|F| by apply/card_gt0P; exists α.
by move/eqP; rewrite (eqn_pmul2l some_level) => /eqP.
Qed.

Theorem thm_2_2 : Statements.thm_2_2.
Proof.
move=> v d b k rep [<- sized replicated]; split=> [i | j jb].
  by rewrite -(replicated i) count_runs -sum_blocks.
by rewrite -(size_block sized jb) -(size_by_level id).
Qed.

Theorem thm_2_3 : Statements.thm_2_3.
Proof.
move=> v d1 d2 b k rep /thm_2_2 [rows _] /thm_2_2 [_ columns] i.
rewrite exchange_big -(rows i) big_distrl; apply: eq_bigr => j _ /=.
by rewrite -big_distrr /= columns.
Qed.
