(* MathComp's vectors, sums and subspaces are sealed, so Coq cannot run the definitions of Statements.v.
   This file proves each equal to a program on lists, which it can run. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Statements Geometry Margins.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.

Local Open Scope ring_scope.

Section Lists.
Variables (F : finFieldType) (els : seq F) (m : nat).
Hypothesis complete : forall x, x \in els.
Implicit Types (a b x y : seq F) (gens : seq (seq F)) (P : seq (seq (seq F))).

Definition vec x : vector F m := \row_i x`_i.
Definition plan_of P : plan F m := map (map vec) P.
Definition span_of gens : subspace F m := <<map vec gens>>%VS.

Definition dot' a x := foldr (fun i sum => a`_i * x`_i + sum) 0 (iota 0 m).
Definition combine c x y := mkseq (fun i => c * x`_i + y`_i) m.
Definition combinations gens :=
  foldr (fun g xs => [seq combine c g x | c <- els, x <- xs]) [:: combine 0 [::] [::]] gens.
Definition points gens := undup (combinations gens).
Definition expansion' gens P := [seq map (combine 1 v) B | v <- points gens, B <- P].
Definition table T (f : F -> F -> T) := [seq f α β | α <- els, β <- els].

Lemma dotE a x : dot (vec a) (vec x) = dot' a x.
Proof.
transitivity (\sum_(0 <= i < m) a`_i * x`_i); last by rewrite unlock /index_iota subn0.
by rewrite big_mkord; apply: eq_bigr => i _; rewrite !mxE.
Qed.

Lemma combineE c x y : vec (combine c x y) = c *: vec x + vec y.
Proof. by apply/rowP => i; rewrite !mxE nth_mkseq. Qed.

Lemma pointsE gens : perm_eq (enum (span_of gens)) (map vec (points gens)).
Proof.
apply: uniq_perm; first exact: enum_uniq.
  have sized x : x \in points gens -> size x = m.
    rewrite mem_undup; case: gens => [|g gs] /=; first by rewrite inE => /eqP ->; rewrite size_mkseq.
    by case/allpairsP => ? [_ _ ->]; rewrite size_mkseq.
  rewrite map_inj_in_uniq ?undup_uniq // => x y /sized sx /sized sy /rowP same.
  by apply: (@eq_from_nth _ 0) => [|i]; rewrite sx // => im; have := same (Ordinal im); rewrite !mxE.
move=> v; rewrite mem_enum (eq_mem_map _ (mem_undup _)) /span_of; elim: gens v => [|g gs IH] v /=.
  rewrite span_nil memv0 inE combineE scale0r add0r; congr (_ == _).
  by apply/rowP => i; rewrite !mxE nth_nil.
rewrite span_cons; apply/memv_addP/mapP => [[_ /vlineP [c ->] [w]] | [_ /allpairsP [[c x] [_ xs ->]] ->]].
  by rewrite IH => /mapP [x xs ->] ->; exists (combine c g x); rewrite ?combineE //; apply: allpairs_f.
by exists (c *: vec g); rewrite ?memvZ ?memv_line //; exists (vec x); rewrite ?combineE // IH map_f.
Qed.

Lemma expansionE gens P : perm_eq (expansion (span_of gens) (plan_of P)) (plan_of (expansion' gens P)).
Proof.
apply: perm_trans (perm_flatten (perm_map _ (pointsE gens))) _.
rewrite /plan_of map_allpairs allpairs_mapl allpairs_mapr.
have same (Q Q' : plan F m) : Q = Q' -> perm_eq Q Q' by move->.
apply/same/eq_allpairs => v B.
by rewrite -!map_comp; apply: eq_map => x /=; rewrite combineE scale1r.
Qed.

Lemma tableE T (f g : F -> F -> T) : f =2 g -> table f = table g.
Proof. exact: eq_allpairs. Qed.

Lemma existsE (p q : pred F) : p =1 q -> [exists c, p c] = has q els.
Proof. by move=> same; apply/existsP/hasP => [[c] | [c _]]; exists c; rewrite ?same // -same. Qed.

(* What is said of two effects in a plan Q, whose blocks are those of P in some order. *)
Section Plan.
Variables (Q : plan F m) (P : seq (seq (seq F))) (k : nat) (a b : seq F).
Hypothesis same_blocks : perm_eq Q (plan_of P).

Definition level x α (B : seq (seq F)) := count (fun y => dot' x y == α) B.
Definition N' α β := count (fun x => (dot' a x == α) && (dot' b x == β)) (flatten P).
Definition LL' α β := sumn [seq (level a α B * level b β B)%N | B <- P].
Definition otb' := all id (table (fun α β => (k * N' α β)%N == LL' α β)).
Definition aliased' :=
  let cells := [seq (dot' a x, dot' b x) | x <- flatten P] in
  all (fun p => all (fun q => (p.1 == q.1) == (p.2 == q.2)) cells) cells.

Lemma runsE : perm_eq (runs Q) (map vec (flatten P)).
Proof. by rewrite map_flatten perm_flatten. Qed.

Lemma levelE x α (B : seq (seq F)) : count (fun y : vector F m => dot (vec x) y == α) (map vec B) = level x α B.
Proof. by rewrite count_map; apply: eq_count => y /=; rewrite dotE. Qed.

Lemma NE : N Q (vec a) (vec b) =2 N'.
Proof. by move=> α β; rewrite /N (permP runsE) count_map; apply: eq_count => x /=; rewrite !dotE. Qed.

Lemma LLE : LL Q (vec a) (vec b) =2 LL'.
Proof.
move=> α β; rewrite /LL /L (sum_blocks (fun B => (count _ B * count _ B)%N)) (perm_big _ same_blocks).
by rewrite /LL' sumnE !big_map; apply: eq_bigr => B _; rewrite !levelE.
Qed.

Lemma otbP : reflect (otb k Q (vec a) (vec b)) otb'.
Proof.
apply: (iffP all_allpairsP) => equal α β; last by rewrite -NE -LLE equal.
by rewrite NE LLE; apply/eqP/equal.
Qed.

Lemma aliasedP : reflect (aliased Q (vec a) (vec b)) aliased'.
Proof.
rewrite /aliased' all_map; apply: (iffP allP) => [alike x y | alike x xP /=].
  rewrite !(perm_mem runsE) => /mapP [x' /alike /= + ->] /mapP [y' yP ->].
  by rewrite all_map !dotE => /allP /(_ y' yP) /eqP.
by rewrite all_map; apply/allP => y yP; rewrite /= -!dotE alike // (perm_mem runsE) map_f.
Qed.

Definition truth (A : Prop) t (_ : reflect A t) : nat := t.

Definition of_plan :=
  [:: map (r Q (vec a)) els; table (N Q (vec a) (vec b)); table (LL Q (vec a) (vec b));
      [:: size Q; truth otbP; truth aliasedP]].
Definition of_plan' :=
  [:: [seq level a α (flatten P) | α <- els]; table N'; table LL';
      [:: size P; nat_of_bool otb'; nat_of_bool aliased']].

Lemma of_planE : of_plan = of_plan'.
Proof.
rewrite /of_plan (tableE NE) (tableE LLE) (perm_size same_blocks) size_map; congr (_ :: _).
by apply: eq_map => α; rewrite /r (permP runsE) levelE.
Qed.
End Plan.

Section Example.
Variables (gens : seq (seq F)) (P : seq (seq (seq F))) (k : nat) (a b : seq F).
Let V := span_of gens.

Definition perp' x := all (fun v => dot' x v == 0) (points gens).
Definition gap' c := perp' (combine (- c) b a).
Definition same_class' := has (fun c => (c != 0) && gap' c) els.

Lemma perpE x : (vec x \in perp V) = perp' x.
Proof.
apply/perpP/allP => zero v.
  by move=> vV; rewrite -dotE zero // -mem_enum (perm_mem (pointsE _)) map_f.
by rewrite -mem_enum (perm_mem (pointsE _)) => /mapP [w /zero /eqP <- ->]; rewrite dotE.
Qed.

Lemma gapE c : (vec a - c *: vec b \in perp V) = gap' c.
Proof. by rewrite /gap' -perpE combineE scaleNr addrC. Qed.

Lemma classE : (class V (vec a) == class V (vec b)) = same_class'.
Proof.
apply/same_classP/hasP => [[c c0] | [c _ /andP [c0 gap]]]; last by exists c; rewrite ?gapE.
by rewrite gapE; exists c; rewrite ?c0.
Qed.

Definition by_definition :=
  of_plan k a b (perm_refl (plan_of P)) ++ of_plan k a b (expansionE gens P) ++
  [:: [seq L (plan_of P) (vec a) α j | α <- els, j <- iota 0 (size P)];
      map nat_of_bool [:: vec a \in perp V; vec b \in perp V; class V (vec a) == class V (vec b)];
      table (fun α β => #|S V (vec a) (vec b) α β|);
      table (fun α β => absz (shifted V (vec a) (vec b) (fun γ δ => Posz (N (plan_of P) (vec a) (vec b) γ δ)) α β));
      table (fun α β => case_a V (vec a) (vec b) α β : nat);
      table (fun α β => case_b V (vec a) (vec b) α β : nat);
      table (fun α β => case_c V (vec a) (vec b) α β : nat);
      table (fun _ _ => case_d V (vec a) (vec b) : nat)].

Definition by_lists :=
  let: (pa, pb) := (perp' a, perp' b) in
  let levels := [seq (dot' a v, dot' b v) | v <- points gens] in
  let ratios := filter gap' els in
  let same := same_class' in
  of_plan' P k a b ++ of_plan' (expansion' gens P) k a b ++
  [:: [seq level a α (nth [::] P j) | α <- els, j <- iota 0 (size P)];
      map nat_of_bool [:: pa; pb; same];
      table (fun α β => count_mem (α, β) levels);
      table (fun α β => sumn [seq N' P a b (α - pq.1) (β - pq.2) | pq <- levels]);
      table (fun α β => [|| pa && (α != 0), pb && (β != 0) | has (fun c => (c != 0) && (α != c * β)) ratios] : nat);
      table (fun α β => [&& pa, pb, α == 0 & β == 0] : nat);
      table (fun α β =>
        [|| [&& pa, α == 0 & ~~ pb], [&& pb, β == 0 & ~~ pa] | ~~ pa && ~~ pb && has (fun c => α == c * β) ratios] : nat);
      table (fun _ _ => ~~ pa && ~~ pb && ~~ same : nat)].

Theorem evaluated : by_definition = by_lists.
Proof.
have has_ratio (p q : pred F) : (forall c, p c = q c && gap' c) -> [exists c, p c] = has q (filter gap' els).
  by move=> same; rewrite (existsE same) !has_count count_filter.
rewrite /by_definition /by_lists !of_planE /case_a /case_b /case_c /case_d /outside classE !perpE.
congr (_ ++ _ ++ [:: _; _; _; _; _; _; _; _]); apply: eq_allpairs => α β.
- by rewrite -levelE /L /block; congr count; elim: P β => [|B Bs IH] [|j] //=.
- rewrite -sum1dep_card -big_enum_cond (perm_big _ (pointsE gens)) sum1_count !count_map.
  by apply: eq_count => v /=; rewrite !dotE.
- rewrite /shifted -(big_morph Posz PoszD (erefl _)) /= -big_enum (perm_big _ (pointsE gens)) sumnE !big_map.
  by apply: eq_bigr => v _; rewrite !dotE (NE _ _ (perm_refl _)).
- by rewrite (has_ratio _ (fun c => (c != 0) && (α != c * β))) // => c; rewrite gapE andbA andbAC.
by rewrite (has_ratio _ (fun c => α == c * β)) // => c; rewrite gapE andbC.
Qed.
End Example.
End Lists.
