(* Lemma 4.1. Translation within V matches any two nonempty fibres, and the fibres make up V. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Statements Geometry.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Fibres.
Variables (F : finFieldType) (m : nat) (V : subspace F m).

Lemma order_gt1 : (1 < #|F|)%N.
Proof. by apply/card_gt1P; exists 1, 0; rewrite oner_neq0. Qed.

(* V is matched with the rows of its coordinates in a basis. *)
Lemma card_subspace : #|V| = (#|F| ^ \dim V)%N.
Proof.
pose combine (c : vector F (\dim V)) : vector F m := \sum_i c 0 i *: (vbasis V)`_i.
have independent := basis_free (vbasisP V).
have one_to_one : injective combine.
  move=> c d same; apply/rowP => i.
  by rewrite -(coord_sum_free (c 0) i independent) -(coord_sum_free (d 0) i independent); congr (coord _ _ _).
have <- : #|codom combine| = (#|F| ^ \dim V)%N by rewrite (card_codom one_to_one) card_mx mul1n.
apply: eq_card => v; apply/idP/codomP => [vV | [c ->]].
  exists (\row_i coord (vbasis V) i v); rewrite [LHS](coord_vbasis vV).
  by apply: eq_bigr => i _; rewrite mxE.
by apply: memv_suml => i _; apply/memvZ/vbasis_mem/mem_nth; rewrite size_tuple.
Qed.

Lemma sum_fibres (I : finType) (f : vector F m -> I) :
  (\sum_i #|[set v in V | f v == i]| = #|F| ^ \dim V)%N.
Proof.
rewrite -card_subspace -sum1_card (partition_big f xpredT) //.
by apply: eq_bigr => i _; rewrite sum1dep_card.
Qed.

Lemma card_fibre (I : finType) (f : vector F m -> I) e :
    (forall w x y, (f (w + x) == f (w + y)) = (f x == f y)) ->
    (forall g, exists2 v, v \in V & f v = g) -> #|I| = (#|F| ^ e)%N ->
  forall g, (e <= \dim V /\ #|[set v in V | f v == g]| = #|F| ^ (\dim V - e))%N.
Proof.
move=> translated onto order g; have s_gt1 := order_gt1.
have equal h : #|[set v in V | f v == h]| = #|[set v in V | f v == g]|.
  have [x xV <-] := onto h; have [y yV <-] := onto g.
  rewrite -(card_preimset _ (addrI (x - y))); apply: eq_card => v.
  by rewrite !inE (rpredDl _ (memvB xV yV)) -(translated (x - y) v y) subrK.
have := sum_fibres f; rewrite (eq_bigr _ (fun h _ => equal h)) sum_nat_const order => total.
have le_et : (e <= \dim V)%N by rewrite -(dvdn_Pexp2l _ _ s_gt1) -total dvdn_mulr.
by split; rewrite // expnB ?(ltnW s_gt1) // -total mulKn // expn_gt0 ltnW.
Qed.

Lemma card_level a α : a \notin perp V ->
  (1 <= \dim V /\ #|[set v in V | dot a v == α]| = #|F| ^ (\dim V - 1))%N.
Proof.
move=> aV; apply: (@card_fibre _ (dot a) 1); last by rewrite expn1.
  by move=> w x y; rewrite !dotDr (inj_eq (addrI _)).
by move=> γ; apply: level_reached.
Qed.

End Fibres.

Theorem lem_4_1a : Statements.lem_4_1a.
Proof.
move=> F m V a b α β empty; apply/setP => v; rewrite !inE.
apply: contraTF empty => /and3P [vV /eqP <- /eqP <-].
apply/or3P => [] [/andP [/perpP -> //] | /andP [/perpP -> //] | /existsP [c /and3P [_ /gapP -> //]]];
  by rewrite eqxx.
Qed.

Theorem lem_4_1b : Statements.lem_4_1b.
Proof.
move=> F m V a b α β /and4P [/perpP aV /perpP bV /eqP -> /eqP ->].
rewrite -card_subspace; apply: eq_card => v; rewrite inE.
by apply: andb_idr => vV; rewrite aV // bV // eqxx.
Qed.

Theorem lem_4_1c : Statements.lem_4_1c.
Proof.
move=> F m V a b α β.
have only x γ : {in V, forall v, (dot a v == α) && (dot b v == β) = (dot x v == γ)} ->
    x \notin perp V -> (1 <= \dim V /\ #|S V a b α β| = #|F| ^ (\dim V - 1))%N.
  move=> same xV; suff -> : S V a b α β = [set v in V | dot x v == γ] by apply: card_level.
  by apply/setP => v; rewrite !inE; apply: andb_id2l => /same.
case/or3P => [/and3P [/perpP aV /eqP α0 bV] | /and3P [/perpP bV /eqP β0 aV] | ].
- by apply: (only b β _ bV) => v /aV ->; rewrite α0 eqxx.
- by apply: (only a α _ aV) => v /bV ->; rewrite β0 eqxx andbT.
case/andP => /andP [_ bV] /existsP [c /andP [/gapP gap /eqP αβ]].
apply: (only b β _ bV) => v /gap ->.
by apply: andb_idl => /eqP ->; rewrite αβ.
Qed.

Theorem lem_4_1d : Statements.lem_4_1d.
Proof.
move=> F m V a b α β two_classes.
apply: (@card_fibre F m V _ (fun v => (dot a v, dot b v)) 2 _ _ _ (α, β)).
- by move=> w x y; rewrite !xpair_eqE !dotDr !(inj_eq (addrI _)).
- by case=> γ δ; apply: cell_reached.
by rewrite card_prod mulnn.
Qed.

Lemma one_case (F : finFieldType) m (V : subspace F m) a b α β :
  count id [:: case_a V a b α β; case_b V a b α β; case_c V a b α β; case_d V a b] = 1%N.
Proof.
rewrite /case_a /case_b /case_c /case_d /outside /=.
set broken := [exists c, _]; set obeyed := [exists c, _].
have [/same_classP [c c0 gap] | differ] := boolP (class V a == class V b).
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

Theorem lem_4_1_cases : Statements.lem_4_1_cases.
Proof.
move=> F m V a b; split; first exact: one_case.
by rewrite pair_bigA -(sum_fibres V (fun v => (dot a v, dot b v))); apply: eq_bigr => [] [α β].
Qed.
