(* Facts about a'x, V⊥ and the effects classes. The gap of a and b is a - cb. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Definitions.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Geometry.
Variables (F : finFieldType) (m : nat).
Implicit Types (a b x y : vector F m) (V : subspace F m).

Lemma dotC a x : dot a x = dot x a.
Proof. by apply: eq_bigr => i _; rewrite mulrC. Qed.

Lemma dotDr a x y : dot a (x + y) = dot a x + dot a y.
Proof. by rewrite -big_split; apply: eq_bigr => i _; rewrite mxE mulrDr. Qed.

Lemma dotZr a c x : dot a (c *: x) = c * dot a x.
Proof. by rewrite mulr_sumr; apply: eq_bigr => i _; rewrite mxE mulrCA. Qed.

Lemma dotDl a b x : dot (a + b) x = dot a x + dot b x.
Proof. by rewrite !(dotC _ x) dotDr. Qed.

Lemma dotZl c a x : dot (c *: a) x = c * dot a x.
Proof. by rewrite !(dotC _ x) dotZr. Qed.

Lemma dot0l x : dot 0 x = 0.
Proof. by rewrite -(scale0r 0) dotZl mul0r. Qed.

Lemma dot_gap a b c x : dot (a - c *: b) x = dot a x - c * dot b x.
Proof. by rewrite -scaleNr dotDl dotZl mulNr. Qed.

Lemma perpP V a : reflect {in V, forall v, dot a v = 0} (a \in perp V).
Proof.
apply: (iffP idP) => [aV v vV | on_V]; last first.
  by apply: memv_span; rewrite mem_enum inE; apply/forall_inP => v /on_V ->.
move: aV; rewrite /perp; set ws := enum _.
have : all (fun w => dot w v == 0) ws by apply/allP => w; rewrite mem_enum inE => /forall_inP; apply.
elim: ws a => [a _ | w ws IH a /andP [/eqP wv /IH rest]].
  by rewrite span_nil memv0 => /eqP ->; apply: dot0l.
rewrite span_cons => /memv_addP [_ /vlineP [c ->] [y /rest yv ->]].
by rewrite dotDl dotZl wv yv mulr0 addr0.
Qed.

Lemma gapP V a b c : reflect {in V, forall v, dot a v = c * dot b v} (a - c *: b \in perp V).
Proof.
apply: (iffP (perpP _ _)) => on_V v /on_V; rewrite dot_gap; first exact: subr0_eq.
by move->; rewrite subrr.
Qed.

Lemma gap_neq0 V a b c : a \notin perp V -> a - c *: b \in perp V -> c != 0.
Proof. by move=> aV; apply: contraTneq => ->; rewrite scale0r subr0. Qed.

Lemma gap_sym V a b c : c != 0 -> a - c *: b \in perp V -> b - c^-1 *: a \in perp V.
Proof. by move=> c0 /gapP gap; apply/gapP => v /gap ->; rewrite mulKf. Qed.

Lemma gap_perp V a b c : a - c *: b \in perp V -> b \in perp V -> a \in perp V.
Proof. by move=> /gapP gap /perpP bV; apply/perpP => v vV; rewrite gap // bV // mulr0. Qed.

Lemma perp_gap V a b c : a \in perp V -> b \in perp V -> a - c *: b \in perp V.
Proof. by move=> /perpP aV /perpP bV; apply/gapP => v vV; rewrite aV // bV // mulr0. Qed.

Lemma gap_same_side V a b c : c != 0 -> a - c *: b \in perp V -> (a \in perp V) = (b \in perp V).
Proof. by move=> c0 gap; apply/idP/idP; [apply: gap_perp (gap_sym c0 gap) | apply: gap_perp gap]. Qed.

Lemma in_class V a b : reflect (exists c, a - c *: b \in perp V) (a \in (<[b]> + perp V)%VS).
Proof.
apply: (iffP memv_addP) => [[_ /vlineP [c ->] [w wV ->]] | [c gap]]; first by exists c; rewrite addrC addKr.
by exists (c *: b); [apply/memvZ/memv_line | exists (a - c *: b); rewrite // addrC subrK].
Qed.

Lemma same_classP V a b : reflect (exists2 c, c != 0 & a - c *: b \in perp V) (same_class V a b).
Proof.
have own x : x \in (<[x]> + perp V)%VS by apply/in_class; exists 1; apply/gapP => v _; rewrite mul1r.
have sub x y c : x - c *: y \in perp V -> (<[x]> + perp V <= <[y]> + perp V)%VS.
  by move=> gap; rewrite subv_add addvSr andbT -memvE; apply/in_class; exists c.
apply: (iffP idP) => [/eqP same | [c c0 gap]]; last first.
  by rewrite /same_class eqEsubv (sub _ _ _ gap) (sub _ _ _ (gap_sym c0 gap)).
have [aV | aV] := boolP (a \in perp V).
  have /in_class [c gap] : b \in (<[a]> + perp V)%VS by rewrite same.
  by exists 1; [apply: oner_neq0 | apply: perp_gap (gap_perp gap aV)].
have /in_class [c gap] : a \in (<[b]> + perp V)%VS by rewrite -same.
by exists c => //; apply: gap_neq0 gap.
Qed.

Lemma gap_same_class V a b c : a \notin perp V -> a - c *: b \in perp V -> same_class V a b.
Proof. by move=> aV gap; apply/same_classP; exists c => //; apply: gap_neq0 gap. Qed.

(* Outside V⊥, a'v takes every value on V. *)
Lemma level_reached V a α : a \notin perp V -> exists2 v, v \in V & dot a v = α.
Proof.
move=> aV; have /forall_inPn [v vV av] : ~~ [forall v in V, dot a v == 0].
  by apply: contra aV => /forall_inP on_V; apply/perpP => v /on_V /eqP.
by exists ((α / dot a v) *: v); rewrite ?memvZ // dotZr divfK.
Qed.

(* In different classes outside V⊥, (a'v, b'v) takes every pair of values. *)
Lemma cell_reached V a b α β : a \notin perp V -> b \notin perp V -> ~~ same_class V a b ->
  exists2 v, v \in V & (dot a v, dot b v) = (α, β).
Proof.
move=> aV bV differ; have [u uV bu] := level_reached 1 bV.
have gap : a - dot a u *: b \notin perp V by apply: contra differ; apply: gap_same_class.
have [w wV] := level_reached (α - dot a u * β) gap; rewrite dot_gap => aw.
exists (w + (β - dot b w) *: u); first by rewrite memvD ?memvZ.
rewrite !dotDr !dotZr bu mulr1 [dot b w + _]addrC subrK.
by rewrite mulrC mulrBr addrCA aw addrC subrK.
Qed.

End Geometry.
