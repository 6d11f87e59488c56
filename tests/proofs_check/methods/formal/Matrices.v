(* The statements about matrices of test_statements.py: the true ones proved, and the others disproved. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Definitions Statements.
Import GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Goal forall R, inverse_statement R.
Proof. by move=> R n p X A k _ _ exists_inverse _; rewrite (mulmxV exists_inverse) invmxK !eqxx. Qed.

Goal forall R, ones_statement R.
Proof.
move=> R n p X A k _ _; rewrite /ones trmx_const eqxx andbT; apply/eqP/matrixP => i j.
rewrite !mxE !ord1 eqxx mulr1 -[n in RHS]card_ord -sumr_const.
by apply: eq_bigr => l _; rewrite !mxE mulr1.
Qed.

Goal forall R, signs_statement R.
Proof. by move=> R n p X A k _ _; rewrite scaleN1r subrr subr0 !eqxx. Qed.

Goal forall R, guarded_statement R.
Proof.
move=> R n p X A k _ _; split=> [|/lt0r_neq0 k0]; first by apply/implyP => /lt0r_neq0 ->; rewrite !implybT.
by rewrite scalerA (mulfV k0) scale1r exprN1 (mulVf k0) !eqxx.
Qed.

Goal forall R, ~ unguarded_statement R.
Proof. by move=> R /(_ 1%N 1%N 0 0 0 isT isT) []; rewrite eqxx. Qed.

Goal forall R, ~ hidden_statement R.
Proof. by move=> R /(_ 1%N 1%N 0 0 0 isT isT) []; rewrite eqxx. Qed.

Goal forall R, ~ singular_statement R.
Proof. by move=> R /(_ 1%N 1%N 0 0 0 isT isT); rewrite eqxx. Qed.
