(* Lemmas 4.1 and 4.2. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Definitions Geometry Counts Statements.
Import GRing.Theory.
Local Open Scope ring_scope.

Lemma sum_one_level (F : finFieldType) (α : F) : \sum_u (if u == α then 1 else 0) = 1 :> rat.
Proof. by rewrite -big_mkcond big_pred1_eq. Qed.

Theorem lem_4_1a_proof : forall F, lem_4_1a_statement F.
Proof.
move=> F m V a b α β _ broken; apply/eqP/big_pred0 => v.
apply: contraTF broken => /and3P [vV /eqP <- /eqP <-].
apply/or3P => [] [/andP [/perpP -> //] | /andP [/perpP -> //] | /existsP [c /and3P [_ /gapP -> //]]];
  by rewrite eqxx.
Qed.

Theorem lem_4_1b_proof : forall F, lem_4_1b_statement F.
Proof.
move=> F m V a b α β _ /perpP aV /perpP bV /eqP -> /eqP ->.
apply/eqP; rewrite -[RHS]mulr1 -sum_constant; apply: eq_bigl => v.
by apply: andb_idr => vV; rewrite (aV v vV) (bV v vV) eqxx.
Qed.

Theorem lem_4_1c_proof : forall F, lem_4_1c_statement F.
Proof.
move=> F m V a b α β _; set counted := (_ == s F ^ _).
have only x γ : x \notin perp V ->
    {in V, forall v, (dot a v == α) && (dot b v == β) = (dot x v == γ)} -> counted.
  move=> xV same; apply/eqP; rewrite -[RHS]mulr1 -[X in _ * X](sum_one_level _ γ) -(sum_levels _ xV).
  by rewrite big_mkcondr; apply: eq_bigr => v /same ->.
case/or3P => [/and3P [/perpP aV /eqP α0 bV] | /and3P [/perpP bV /eqP β0 aV] | ].
- by apply: (only b β bV) => v /aV ->; rewrite α0 eqxx.
- by apply: (only a α aV) => v /bV ->; rewrite β0 eqxx andbT.
case/and3P => _ bV /existsP [c /andP [/gapP gap /eqP αβ]].
apply: (only b β bV) => v /gap ->.
by apply: andb_idl => /eqP ->; rewrite αβ.
Qed.

Theorem lem_4_1d_proof : forall F, lem_4_1d_statement F.
Proof.
move=> F m V a b α β _ aV bV differ; apply/eqP; rewrite big_mkcondr.
rewrite (sum_cells (fun u w => if (u == α) && (w == β) then 1 else 0) aV bV differ).
by rewrite pair_bigA -big_mkcond (big_pred1 (α, β)) ?mulr1.
Qed.

Theorem lem_4_1_cases_proof : forall F, lem_4_1_cases_statement F.
Proof.
move=> F m V a b α β _; rewrite /exactly_one /=.
set broken := [exists c, _]; set obeyed := [exists c, _].
have [/same_classP [c c0 gap] | differ] := boolP (same_class V a b).
  rewrite (gap_same_side c0 gap); have [bV | bV] /= := boolP (b \in perp V).
    rewrite !andbF; have [α0 | //] := eqVneq α 0; have [β0 | //] := eqVneq β 0.
    by rewrite [broken](introF existsP) // => [] [d]; rewrite α0 β0 mulr0 eqxx !andbF.
  have unique d : a - d *: b \in perp V -> d = c.
    have [u uV bu] := level_reached 1 bV.
    by move=> /gapP /(_ u uV); rewrite (gapP _ _ _ _ gap) // bu !mulr1.
  have -> : broken = (α != c * β).
    by apply/existsP/idP => [[d /and3P [_ /unique ->]] // | ?]; exists c; apply/and3P.
  have -> : obeyed = (α == c * β).
    by apply/existsP/idP => [[d /andP [/unique ->]] // | ?]; exists c; apply/andP.
  by case: (α == _).
have -> : broken = false.
  by apply: contraNF differ => /existsP [c /and3P [c0 gap _]]; apply/same_classP; exists c.
have [aV | aV] /= := boolP (a \in perp V).
  have /negPf -> : b \notin perp V.
    by apply: contra differ => bV; apply/same_classP; exists 1; rewrite ?oner_neq0 ?perp_gap.
  by case: (α == 0).
have -> : obeyed = false.
  by apply: contraNF differ => /existsP [c /andP [gap _]]; apply: gap_same_class gap.
by case: (b \in perp V); case: (β == 0).
Qed.

Theorem lem_4_2a_proof : forall F, lem_4_2a_statement F.
Proof. by move=> F m M V a b α β _ aV bV; apply/eqP/shifts_in_perp. Qed.

Theorem lem_4_2b_proof : forall F, lem_4_2b_statement F.
Proof. by move=> F m M V a b α β _ aV bV; apply/eqP/shifts_row. Qed.

Theorem lem_4_2c_proof : forall F, lem_4_2c_statement F.
Proof. by move=> F m M V a b α β _ aV bV; apply/eqP/shifts_column. Qed.

Theorem lem_4_2d_proof : forall F, lem_4_2d_statement F.
Proof.
move=> F m M V a b α β _ aV _ /same_classP [c c0 /(gap_sym c0) gap].
by apply/existsP; exists c^-1; rewrite invr_eq0 c0 gap; apply/eqP/shifts_line.
Qed.

Theorem lem_4_2e_proof : forall F, lem_4_2e_statement F.
Proof. by move=> F m M V a b α β _ aV bV differ; apply/eqP/shifts_all. Qed.
