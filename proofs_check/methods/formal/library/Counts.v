(* Sums over a subspace. Translation within V matches any two nonempty fibres, and the fibres make up V. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Definitions Geometry.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory Num.Theory.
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

Lemma s_neq0 : s F != 0.
Proof. by rewrite pnatr_eq0 -lt0n; apply/ltnW/order_gt1. Qed.

Lemma power_neq0 (e : int) : s F ^ e != 0.
Proof. exact: expfz_neq0 s_neq0. Qed.

Lemma sum_constant (c : rat) : \sum_(v in V) c = s F ^ (\dim V)%:Z * c.
Proof. by rewrite sumr_const card_subspace -[LHS]mulr_natl natrX. Qed.

Lemma sum_equal_fibres (I : finType) (f : vector F m -> I) e (g : I -> rat) :
    (forall w x y, (f (w + x) == f (w + y)) = (f x == f y)) ->
    (forall i, exists2 v, v \in V & f v = i) -> #|I| = (#|F| ^ e)%N ->
  \sum_(v in V) g (f v) = s F ^ ((\dim V)%:Z - e%:Z) * \sum_i g i.
Proof.
move=> translated onto order; rewrite (partition_big f xpredT) // mulr_sumr; apply: eq_bigr => i _.
have [le_et fibre] := card_fibre translated onto order i.
rewrite (subzn le_et) -exprnP -natrX mulr_natl -fibre -sumr_const.
by apply: eq_big => [v | v /andP [_ /eqP ->]]; rewrite ?inE.
Qed.

(* Outside V⊥, each level comes s^(t-1) times. *)
Lemma sum_levels a (g : F -> rat) : a \notin perp V ->
  \sum_(v in V) g (dot a v) = s F ^ ((\dim V)%:Z - 1%:Z) * \sum_u g u.
Proof.
move=> aV; apply: (@sum_equal_fibres _ (dot a)); last by rewrite expn1.
  by move=> w x y; rewrite !dotDr (inj_eq (addrI _)).
by move=> γ; apply: level_reached.
Qed.

(* In different classes outside V⊥, each pair of levels comes s^(t-2) times. *)
Lemma sum_cells a b (g : table F) : a \notin perp V -> b \notin perp V -> ~~ same_class V a b ->
  \sum_(v in V) g (dot a v) (dot b v) = s F ^ ((\dim V)%:Z - 2%:Z) * \sum_u \sum_w g u w.
Proof.
move=> aV bV differ; rewrite pair_bigA.
apply: (@sum_equal_fibres _ (fun v => (dot a v, dot b v)) 2 (fun cell => g cell.1 cell.2)).
- by move=> w x y; rewrite !xpair_eqE !dotDr !(inj_eq (addrI _)).
- by case=> γ δ; apply: cell_reached.
by rewrite card_prod mulnn.
Qed.

Lemma sum_reflected (α : F) (g : F -> rat) : \sum_u g (α - u) = \sum_u g u.
Proof. by rewrite [RHS](reindex_inj (subrI α)). Qed.

(* The sum of the shifts of a table, for each way in which a and b can stand to V. *)
Section Shifts.
Variables (M : table F) (a b : vector F m) (α β : F).
Local Notation shifts := (\sum_(v in V) M (α - dot a v) (β - dot b v)).

Lemma shifts_in_perp : a \in perp V -> b \in perp V -> shifts = s F ^ (\dim V)%:Z * M α β.
Proof.
move=> /perpP aV /perpP bV; rewrite -sum_constant.
by apply: eq_bigr => v vV; rewrite (aV v vV) (bV v vV) !subr0.
Qed.

Lemma shifts_row : a \in perp V -> b \notin perp V -> shifts = s F ^ ((\dim V)%:Z - 1%:Z) * \sum_u M α u.
Proof.
move=> /perpP aV bV; rewrite -(sum_reflected β) -(sum_levels _ bV).
by apply: eq_bigr => v /aV ->; rewrite subr0.
Qed.

Lemma shifts_column : a \notin perp V -> b \in perp V -> shifts = s F ^ ((\dim V)%:Z - 1%:Z) * \sum_u M u β.
Proof.
move=> aV /perpP bV; rewrite -(sum_reflected α) -(sum_levels _ aV).
by apply: eq_bigr => v /bV ->; rewrite subr0.
Qed.

Lemma shifts_line c : a \notin perp V -> b - c *: a \in perp V ->
  shifts = s F ^ ((\dim V)%:Z - 1%:Z) * \sum_u M (α - u) (β - c * u).
Proof. by move=> aV /gapP gap; rewrite -(sum_levels _ aV); apply: eq_bigr => v /gap ->. Qed.

Lemma shifts_all : a \notin perp V -> b \notin perp V -> ~~ same_class V a b ->
  shifts = s F ^ ((\dim V)%:Z - 2%:Z) * \sum_u \sum_w M u w.
Proof.
move=> aV bV differ; rewrite (sum_cells (fun u w => M (α - u) (β - w)) aV bV differ); congr (_ * _).
by rewrite -[RHS](sum_reflected α); apply: eq_bigr => u _; apply: sum_reflected.
Qed.
End Shifts.

End Fibres.
