(* Theorems 4.1 and 4.2. Expansion shifts and sums the defect, whose rows and columns add up to 0. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Definitions Geometry Counts Incidence Expansions Statements.
Import GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Theorem thm_4_1_proof : forall F, thm_4_1_statement F.
Proof.
move=> F m P V a b α β _ _ _ _; apply/and3P; split; [exact/eqP/N_expand | exact/eqP/r_expand | ].
by apply/forall_inP => v _; apply/eqP/r_translate.
Qed.

Theorem cor_4_1_proof : forall F, cor_4_1_statement F.
Proof. by move=> F m P V a b α β _ _ _ _; apply/eqP/LL_expand. Qed.

Theorem thm_4_2a_proof : forall F, thm_4_2a_statement F.
Proof.
move=> F m P V a b _ _ _ _ differ; apply/otbP => α β; rewrite defect_expand.
have [aV | aV] := boolP (a \in perp V); have [bV | bV] := boolP (b \in perp V).
- by case/same_classP: differ; exists 1; rewrite ?oner_neq0 ?perp_gap.
- by rewrite (shifts_row _ _ _ aV bV) defect_row_sum mulr0.
- by rewrite (shifts_column _ _ _ aV bV) defect_column_sum mulr0.
by rewrite (shifts_all _ _ _ aV bV differ) (eq_bigr _ (fun u _ => defect_row_sum P a b u)) big1_eq mulr0.
Qed.

Theorem thm_4_2b_i_proof : forall F, thm_4_2b_i_statement F.
Proof.
move=> F m P V a b _ _ _ _ aV bV; have /perpP a0 := aV; have /perpP b0 := bV.
have scaled α β : defect (expand P V) a b α β = s F ^ (\dim V)%:Z * defect P a b α β.
  by rewrite defect_expand; apply: shifts_in_perp.
apply/and4P; split.
- by apply/forallP => α; apply/forallP => β; rewrite N_expand; apply/eqP/shifts_in_perp.
- by apply/forallP => α; apply/forallP => β; apply/eqP/scaled.
- apply/eqP; apply/aliasedP/aliasedP => alike x y.
    by move=> xP yP; apply: alike; [rewrite -[x]add0r | rewrite -[y]add0r]; apply: run_in_expand (mem0v V) _.
  move=> /expand_runsP [v [x' [vV xP ->]]] /expand_runsP [w [y' [wV yP ->]]].
  by rewrite !dotDr (a0 v vV) (a0 w wV) (b0 v vV) (b0 w wV) !add0r; apply: alike.
apply/eqP/eq_forallb => α; apply: eq_forallb => β.
by rewrite scaled mulf_eq0 (negPf (power_neq0 F _)).
Qed.

Lemma aliased_in_one_class (F : finFieldType) m (P : plan F m) V a b c :
    a \notin perp V -> b \notin perp V -> a - c *: b \in perp V ->
  aliased (expand P V) a b = constant P (a - c *: b).
Proof.
move=> aV bV gap.
have unmoved v x : v \in V -> dot (a - c *: b) (v + x) = dot (a - c *: b) x.
  by move=> vV; rewrite dotDr (perpP _ _ gap v vV) add0r.
apply/aliasedP/constantP => [alike x y xP yP | same x y].
  (* Move x within V to the level of b that y has. *)
  have [v vV bv] := level_reached (dot b y - dot b x) bV.
  have same_b : dot b (v + x) = dot b y by rewrite dotDr bv subrK.
  have := alike _ _ (run_in_expand vV xP) (run_in_expand (mem0v V) yP).
  rewrite add0r same_b eqxx => /eqP same_a.
  by rewrite -(unmoved v x vV) !dot_gap same_a same_b.
have tied z : dot a z = dot (a - c *: b) z + c * dot b z by rewrite dot_gap subrK.
move=> /expand_runsP [v [x' [vV xP ->]]] /expand_runsP [w [y' [wV yP ->]]].
rewrite !tied (unmoved v _ vV) (unmoved w _ wV) (same _ _ xP yP).
by rewrite (inj_eq (addrI _)) (inj_eq (mulfI (gap_neq0 aV gap))).
Qed.

Theorem thm_4_2b_ii_repaired_proof : forall F, thm_4_2b_ii_repaired_statement F.
Proof. by move=> F m P V a b c _ _ _ _ aV bV gap; apply/eqP/aliased_in_one_class. Qed.

(* The effects A and B of the one block {00, 11, 22, ...}, expanded along <11>. *)
Theorem thm_4_2b_ii_disproof : forall F, ~ thm_4_2b_ii_statement F.
Proof.
move=> F printed.
pose both : vector F 2 := const_mx 1; pose V := <[both]>%VS; pose P := [:: [seq u *: both | u <- enum F]].
pose main i : vector F 2 := delta_mx 0 i; pose A := main 0; pose B := main 1.
have level i u : dot (main i) (u *: both) = u.
  have others j : j != i -> main i 0 j * (u *: both) 0 j = 0.
    by move=> /negPf ji; rewrite !mxE ji andbF mul0r.
  by rewrite /dot (bigD1 i) //= (big1 _ _ _ others) !mxE !eqxx mul1r mulr1 addr0.
have runsP x : reflect (exists u, x = u *: both) (x \in flatten P).
  by rewrite /= cats0; apply: (iffP mapP) => [[u _] | [u]] ->; exists u; rewrite ?mem_enum.
have outside i : main i \notin perp V.
  by apply: contra (oner_neq0 F) => /perpP zero; rewrite -(level i 1) zero // memvZ ?memv_line.
have nonzero i : main i != 0 by apply: contraNneq (outside i) => ->; apply: mem0v.
have gap : A - 1 *: B \in perp V by apply/gapP => _ /vlineP [u ->]; rewrite !level mul1r.
have : aliased (expand P V) A B.
  rewrite (aliased_in_one_class _ _ P _ _ _ _ (outside _) (outside _) gap).
  by apply/constantP => _ _ /runsP [u ->] /runsP [w ->]; rewrite !dot_gap !level !mul1r !subrr.
apply/negP/(printed 2%N P V A B isT _ (nonzero _) (nonzero _) _ (outside _) (outside _)).
- rewrite /is_plan /= inE eq_sym -size_eq0 size_map -cardE -lt0n.
  exact/ltnW/order_gt1.
- apply/forallP => c; apply: contra (oner_neq0 F) => /eqP /rowP /(_ 0).
  by rewrite !mxE /= mulr0 => /eqP.
- exact: gap_same_class (outside _) gap.
- by apply/aliasedP => _ _ /runsP [u ->] /runsP [w ->]; rewrite !level.
apply/forallP => α; rewrite ltr0n -has_count; apply/hasP.
by exists (α *: both); [apply/runsP; exists α | rewrite level].
Qed.

(* Each entry of the defect in V(P) is s^(t-1) times the sum of the defect in P along a line. *)
Theorem one_class_proof : forall F, one_class_statement F.
Proof.
move=> F m P V a b c _ _ _ _ _ bV /gapP gap.
have line α β : defect (expand P V) a b α β =
    s F ^ ((\dim V)%:Z - 1%:Z) * \sum_u defect P a b (c * u + (α - c * β)) u.
  rewrite defect_expand -(sum_reflected β) -(sum_levels _ bV); apply: eq_bigr => v /gap ->.
  by rewrite mulrBr [_ + (α - _)]addrC addrA subrK.
apply/eqP; apply/otbP/forallP => [zero d | zero α β]; last by rewrite line (eqP (zero _)) mulr0.
by move/eqP: (zero d 0); rewrite line mulr0 subr0 mulf_eq0 (negPf (power_neq0 F _)).
Qed.
