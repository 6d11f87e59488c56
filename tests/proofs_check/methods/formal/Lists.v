(* MathComp's vectors, sums and subspaces are sealed, so Coq cannot run the definitions of Definitions.v.
   This file proves each equal to a program on lists, which it can run. A program has a prime in its name. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Definitions Geometry Counts.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.
Local Open Scope ring_scope.

(* One step of Gaussian elimination. *)
Lemma dim_pivot k n (p : 'M[rat]_(k, n)) X i j : p i j != 0 ->
  \dim <<p :: X>> = (\dim <<[seq (x : 'M_(k, n)) - (x i j / p i j) *: p | x <- X]>>).+1.
Proof.
move=> pivot; set Y := map _ X.
have cleared y : y \in <<Y>>%VS -> y i j = 0.
  rewrite {}/Y; elim: X y => [y | x X IH y] /=; first by rewrite span_nil memv0 => /eqP ->; rewrite mxE.
  rewrite span_cons => /memv_addP [_ /vlineP [c ->] [z /IH zero ->]].
  by rewrite !mxE zero (divfK pivot) subrr mulr0 addr0.
have -> : <<p :: X>>%VS = <<p :: Y>>%VS.
  have first Z : p \in <<p :: Z>>%VS by apply/memv_span/mem_head.
  have later Z z : z \in Z -> z \in <<p :: Z>>%VS by move=> zZ; apply: memv_span; rewrite inE zZ orbT.
  apply/subv_anti/andP; split; apply/span_subvP => x; rewrite inE => /predU1P [-> // | ].
    move=> xX; rewrite -(subrK ((x i j / p i j) *: p) x); apply: memvD (memvZ _ (first _)).
    by apply/later/mapP; exists x.
  by case/mapP => z zX ->; apply: memvB (later _ _ zX) (memvZ _ (first _)).
have : free (p :: vbasis <<Y>>).
  rewrite free_cons (basis_free (vbasisP _)) (span_basis (vbasisP _)) andbT.
  by apply: contra pivot => /cleared ->.
by move/eqP; rewrite !span_cons (span_basis (vbasisP _)) /= size_tuple.
Qed.

Section Lists.
Variables (F : finFieldType) (els : seq F) (m : nat).
Hypothesis listed : perm_eq (enum F) els.
Implicit Types (x y : seq F) (xs ys : seq (seq F)) (Bs Cs : seq (seq (seq F))).
Implicit Types (a b : vector F m) (V W : subspace F m) (P Q : plan F m).

(* Elements *)

Lemma complete α : α \in els.
Proof. by rewrite -(perm_mem listed) mem_enum. Qed.

Lemma orderE : #|F| = size els.
Proof. by rewrite cardE (perm_size listed). Qed.

Definition sum' T (ts : seq T) (f : T -> rat) := foldr (fun t total => f t + total) 0 ts.

Lemma sumE T (ts : seq T) f g : f =1 g -> \sum_(t <- ts) f t = sum' ts g.
Proof. by move=> same; elim: ts => [|t ts IH]; rewrite ?big_nil // big_cons IH same. Qed.

Lemma forall_elementE (p q : pred F) : p =1 q -> [forall α, p α] = all q els.
Proof. by move=> same; apply/forallP/allP => [all_p α _ | all_q α]; [rewrite -same | rewrite same all_q ?complete]. Qed.

Lemma exists_elementE (p q : pred F) : p =1 q -> [exists α, p α] = has q els.
Proof. by move=> same; apply/existsP/hasP => [[α] | [α _]]; exists α; rewrite ?complete ?same // -same. Qed.

Lemma sum_elementE (p q : pred F) (f g : F -> rat) : p =1 q -> f =1 g ->
  \sum_(α | p α) f α = sum' els (fun α => if q α then g α else 0).
Proof.
move=> pq fg; rewrite big_mkcond -big_enum (perm_big _ listed).
by apply: sumE => α; rewrite pq fg.
Qed.

(* Vectors *)

Definition vec x : vector F m := \row_i x`_i.
Definition normal x := mkseq (nth 0 x) m.
Definition add' x y := mkseq (fun i => x`_i + y`_i) m.
Definition scale' c x := mkseq (fun i => c * x`_i) m.
Definition dot' x y := foldr (fun i total => x`_i * y`_i + total) 0 (iota 0 m).

Lemma normalK x : vec (normal x) = vec x.
Proof. by apply/rowP => i; rewrite !mxE nth_mkseq. Qed.

Lemma zeroE : 0 = vec [::].
Proof. by apply/rowP => i; rewrite !mxE nth_nil. Qed.

Lemma addE a b x y : a = vec x -> b = vec y -> a + b = vec (add' x y).
Proof. by move=> -> ->; apply/rowP => i; rewrite !mxE nth_mkseq. Qed.

Lemma scaleE c d a x : c = d -> a = vec x -> c *: a = vec (scale' d x).
Proof. by move=> -> ->; apply/rowP => i; rewrite !mxE nth_mkseq. Qed.

Lemma negateE a x : a = vec x -> - a = vec (scale' (-1) x).
Proof. by rewrite -scaleN1r; apply: scaleE. Qed.

Lemma dotE a b x y : a = vec x -> b = vec y -> dot a b = dot' x y.
Proof.
move=> -> ->; transitivity (\sum_(0 <= i < m) x`_i * y`_i); last by rewrite unlock /index_iota subn0.
by rewrite big_mkord; apply: eq_bigr => i _; rewrite !mxE.
Qed.

Lemma vector_equalE a b x y : a = vec x -> b = vec y -> (a == b) = (normal x == normal y).
Proof.
move=> -> ->; apply/eqP/eqP => [/rowP same | same]; last by rewrite -normalK same normalK.
apply/eq_in_map => i; rewrite mem_iota => im.
by have := same (@Ordinal m i im); rewrite !mxE.
Qed.

Fixpoint tuples n := if n is k.+1 then [seq α :: x | α <- els, x <- tuples k] else [:: [::]].

Lemma every_vector a : a \in map vec (tuples m).
Proof.
have sized x : x \in tuples (size x).
  by elim: x => [|α x IH] /=; [apply: mem_head | apply: allpairs_f (complete α) IH].
apply/mapP; exists [seq a 0 i | i <- enum 'I_m].
  by have := sized [seq a 0 i | i <- enum 'I_m]; rewrite size_map size_enum_ord.
by apply/rowP => i; rewrite mxE (nth_map i) ?size_enum_ord // nth_ord_enum.
Qed.

(* Subspaces, as lists of their points *)

Definition has_points V xs := V =i map vec xs.
Definition distinct xs := undup (map normal xs).
Definition member' x xs := has (fun y => normal x == normal y) xs.
Definition plus' xs ys := distinct [seq add' x y | x <- xs, y <- ys].
Definition line' x := [seq scale' c x | c <- els].
Definition span' xs := foldr (fun x => plus' (line' x)) [:: [::]] xs.
Definition perp' xs := [seq y <- tuples m | all (fun x => dot' y x == 0) xs].
Definition same_points xs ys := all (member'^~ ys) xs && all (member'^~ xs) ys.

Lemma distinctE xs : map vec (distinct xs) =i map vec xs.
Proof. by move=> a; rewrite (eq_mem_map _ (mem_undup _)) -map_comp (eq_map normalK). Qed.

Lemma enumE V xs : has_points V xs -> perm_eq (enum V) (map vec (distinct xs)).
Proof.
move=> Vxs; apply: uniq_perm; [exact: enum_uniq | | by move=> a; rewrite mem_enum distinctE].
rewrite map_inj_in_uniq ?undup_uniq // => x y; rewrite !mem_undup => /mapP [x' _ ->] /mapP [y' _ ->].
by rewrite !normalK => /eqP; rewrite (vector_equalE (erefl _) (erefl _)) => /eqP.
Qed.

Lemma memberE a V x xs : a = vec x -> has_points V xs -> (a \in V) = member' x xs.
Proof.
move=> ax ->; rewrite -has_pred1 has_map; apply: eq_has => y /=.
by rewrite eq_sym; apply: vector_equalE.
Qed.

Lemma plusE V W xs ys : has_points V xs -> has_points W ys -> has_points (V + W)%VS (plus' xs ys).
Proof.
move=> Vxs Wys a; rewrite distinctE; apply/memv_addP/mapP => [[v] | [_ /allpairsP [[x y] [xxs yys ->]] ->]].
  rewrite Vxs => /mapP [x xxs ->] [w]; rewrite Wys => /mapP [y yys ->] ->.
  by exists (add' x y); [apply: allpairs_f | apply: addE].
by exists (vec x); [rewrite Vxs map_f | exists (vec y); [rewrite Wys map_f | apply/esym/addE]].
Qed.

Lemma lineE a x : a = vec x -> has_points <[a]>%VS (line' x).
Proof.
move=> ax b; apply/vlineP/mapP => [[c ->] | [_ /mapP [c _ ->] ->]]; last by exists c; apply/esym/scaleE.
by exists (scale' c x); [apply/mapP; exists c; rewrite ?complete | apply: scaleE].
Qed.

Lemma spanE xs : has_points <<map vec xs>>%VS (span' xs).
Proof.
elim: xs => [a | x xs IH] /=; first by rewrite span_nil memv0 inE -zeroE.
by rewrite span_cons; apply: plusE (lineE _) IH.
Qed.

Lemma forall_pointE V xs (p : pred (vector F m)) q : has_points V xs -> (forall x, p (vec x) = q x) ->
  [forall v in V, p v] = all q xs.
Proof.
move=> Vxs same; rewrite -(eq_all same) -all_map.
by apply/forall_inP/allP => all_p v vV; apply: all_p; rewrite ?Vxs // -Vxs.
Qed.

Lemma exists_pointE V xs (p : pred (vector F m)) q : has_points V xs -> (forall x, p (vec x) = q x) ->
  [exists v in V, p v] = has q xs.
Proof.
move=> Vxs same; rewrite -(eq_has same) -has_map.
by apply/exists_inP/hasP => [] [v vV pv]; exists v; rewrite ?Vxs // -Vxs.
Qed.

Lemma sum_pointE V xs (p : pred (vector F m)) (f : vector F m -> rat) (q : pred (seq F)) g :
    has_points V xs -> (forall x, p (vec x) = q x) -> (forall x, f (vec x) = g x) ->
  \sum_(v in V | p v) f v = sum' (distinct xs) (fun x => if q x then g x else 0).
Proof.
move=> Vxs pq fg; rewrite big_mkcondr -big_enum (perm_big _ (enumE Vxs)) big_map.
by apply: sumE => x; rewrite pq fg.
Qed.

Lemma sum_all_pointsE V xs (f : vector F m -> rat) g : has_points V xs -> (forall x, f (vec x) = g x) ->
  \sum_(v in V) f v = sum' (distinct xs) g.
Proof. by move=> Vxs fg; rewrite -big_enum (perm_big _ (enumE Vxs)) big_map; apply: sumE. Qed.

Lemma perpE V xs : has_points V xs -> has_points (perp V) (perp' xs).
Proof.
move=> Vxs a; have orthogonal y : (vec y \in perp V) = all (fun x => dot' y x == 0) xs.
  rewrite -(@forall_pointE V _ (fun v => dot (vec y) v == 0) _ Vxs); last first.
    by move=> x; rewrite (dotE (erefl _) (erefl _)).
  by apply/perpP/forall_inP => zero v /zero /eqP.
apply/idP/mapP => [| [y]]; last by rewrite mem_filter -orthogonal => /andP [? _] ->.
by have /mapP [y listed_y ->] := every_vector a; exists y; rewrite // mem_filter -orthogonal listed_y andbT.
Qed.

Lemma subspace_equalE V W xs ys : has_points V xs -> has_points W ys -> (V == W) = same_points xs ys.
Proof.
have within V1 V2 xs1 xs2 : has_points V1 xs1 -> has_points V2 xs2 -> (V1 <= V2)%VS = all (member'^~ xs2) xs1.
  move=> one two; rewrite -(@forall_pointE V1 _ (fun v => v \in V2) _ one); last by move=> x; apply: memberE.
  exact/subvP/forall_inP.
by move=> Vxs Wys; rewrite eqEsubv (within _ _ _ _ Vxs Wys) (within _ _ _ _ Wys Vxs).
Qed.

Lemma dimE V xs : has_points V xs -> \dim V = trunc_log (size els) (size (distinct xs)).
Proof.
move=> /enumE /perm_size; rewrite size_map -cardE card_subspace -orderE => <-.
by rewrite trunc_expnK // order_gt1.
Qed.

(* Plans, up to the order of their blocks *)

Definition plan_of Bs : plan F m := map (map vec) Bs.
Definition has_blocks P Bs := perm_eq P (plan_of Bs).
Definition translate' x Bs := map (map (add' x)) Bs.

Lemma planE Bs : has_blocks (plan_of Bs) Bs.
Proof. exact: perm_refl. Qed.

Lemma joinE P Q Bs Cs : has_blocks P Bs -> has_blocks Q Cs -> has_blocks (P ++ Q) (Bs ++ Cs).
Proof. by rewrite /has_blocks /plan_of map_cat; apply: perm_cat. Qed.

Lemma translateE a P x Bs : a = vec x -> has_blocks P Bs -> has_blocks (translate a P) (translate' x Bs).
Proof.
move=> ax PBs; rewrite /has_blocks; suff -> : plan_of (translate' x Bs) = translate a (plan_of Bs) by apply: perm_map.
rewrite /plan_of /translate /translate' -!map_comp; apply: eq_map => B /=.
by rewrite -!map_comp; apply: eq_map => y /=; apply/esym/addE.
Qed.

Lemma expandE P V Bs xs : has_blocks P Bs -> has_points V xs ->
  has_blocks (expand P V) (flatten [seq translate' x Bs | x <- distinct xs]).
Proof.
move=> PBs /enumE Vxs; apply: perm_trans (perm_flatten (perm_map _ Vxs)) _.
by elim: (distinct xs) => //= x ys IH; apply: joinE (translateE _ PBs) IH.
Qed.

Lemma all_runsE P Bs : has_blocks P Bs -> perm_eq (flatten P) (map vec (flatten Bs)).
Proof. by rewrite map_flatten; apply: perm_flatten. Qed.

Lemma is_planE P Bs : has_blocks P Bs -> is_plan P = (size Bs != 0%N) && ~~ has (fun B => size B == 0%N) Bs.
Proof.
move=> PBs; rewrite /is_plan -size_eq0 (perm_size PBs) size_map (perm_mem PBs) -has_pred1 has_map.
by congr (_ && ~~ _); apply: eq_has => [] [].
Qed.

Lemma runsE P Bs : has_blocks P Bs -> runs P = (size (flatten Bs))%:R.
Proof. by move=> /all_runsE /perm_size; rewrite /runs size_map => ->. Qed.

Definition L' B x α : rat := (count (fun y => dot' x y == α) B)%:R.
Definition N' Bs x y α β : rat := (count (fun z => (dot' x z == α) && (dot' y z == β)) (flatten Bs))%:R.
Definition defect' Bs x y α β := N' Bs x y α β - sum' Bs (fun B => L' B x α * L' B y β / (size B)%:R).
Definition constant' xs x := allrel (fun y z => dot' x y == dot' x z) xs xs.

Let level x y : dot (vec x) (vec y) = dot' x y. Proof. exact: dotE. Qed.

Lemma LE B x α : L (map vec B) (vec x) α = L' B x α.
Proof. by rewrite /L count_map; congr (_%:R); apply: eq_count => y /=; rewrite level. Qed.

Lemma pairsE (p : rel (vector F m)) q (B : seq (vector F m)) xs : perm_eq B (map vec xs) ->
  (forall x y, p (vec x) (vec y) = q x y) -> allrel p B B = allrel q xs xs.
Proof.
move=> Bxs same; rewrite /allrel (perm_all _ Bxs) all_map; apply: eq_all => x /=.
by rewrite (perm_all _ Bxs) all_map; apply: eq_all => y /=.
Qed.

Section Effects.
Variables (P : plan F m) (Bs : seq (seq (seq F))) (a b : vector F m) (x y : seq F).
Hypotheses (PBs : has_blocks P Bs) (ax : a = vec x) (b_y : b = vec y).

Lemma rE α α' : α = α' -> r P a α = L' (flatten Bs) x α'.
Proof. by move=> <-; rewrite -LE ax /r /L (permP (all_runsE PBs)). Qed.

Lemma NE α α' β β' : α = α' -> β = β' -> N P a b α β = N' Bs x y α' β'.
Proof.
move=> <- <-; rewrite /N ax b_y (permP (all_runsE PBs)) count_map; congr (_%:R).
by apply: eq_count => z /=; rewrite !level.
Qed.

Lemma LLE α α' β β' : α = α' -> β = β' -> LL P a b α β = sum' Bs (fun B => L' B x α' * L' B y β').
Proof. by move=> <- <-; rewrite /LL ax b_y (perm_big _ PBs) big_map; apply: sumE => B; rewrite !LE. Qed.

Lemma defectE α α' β β' : α = α' -> β = β' -> defect P a b α β = defect' Bs x y α' β'.
Proof.
move=> <- <-; rewrite /defect (NE (erefl _) (erefl _)) ax b_y (perm_big _ PBs) big_map; congr (_ - _).
by apply: sumE => B; rewrite !LE size_map.
Qed.

Lemma aliasedE :
  aliased P a b = allrel (fun z w => (dot' x z == dot' x w) == (dot' y z == dot' y w)) (flatten Bs) (flatten Bs).
Proof. by apply: pairsE (all_runsE PBs) _ => z w; rewrite ax b_y !level. Qed.

Lemma constantE : constant P a = constant' (flatten Bs) x.
Proof. by apply: pairsE (all_runsE PBs) _ => z w; rewrite ax !level. Qed.

Lemma confoundedE : confounded P a = all (constant'^~ x) Bs.
Proof.
rewrite /confounded (perm_all _ PBs) all_map; apply: eq_all => B /=.
by apply: pairsE => [| z w]; rewrite /= ?cats0 // ax !level.
Qed.

Lemma balancedE : balanced P a = all (fun B => all (fun α => L' B x α * (size els)%:R == (size B)%:R) els) Bs.
Proof.
rewrite /balanced (perm_all _ PBs) all_map; apply: eq_all => B /=.
by apply: forall_elementE => α; rewrite ax LE size_map /s orderE.
Qed.
End Effects.

(* Ranks. A row of the elimination gives a number for each effect and level. *)

Section Rank.
Variable k : nat.
Local Notation row := (nat -> F -> rat).
Implicit Types (f p : row) (rows : seq row).

Definition as_matrix f : 'M[rat]_(k, #|F|) := \matrix_(i, j) f i (enum_val j).
Definition tabulated f : row :=
  let entries := mkseq (fun i => map (f i) els) k in fun i α => (nth [::] entries i)`_(index α els).
Definition pivots p := [seq cell <- [seq (i, α) | i <- iota 0 k, α <- els] | p cell.1 cell.2 != 0].

Fixpoint eliminated steps rows :=
  if (steps, rows) isn't (n.+1, p :: others) then 0%N else
  if pivots p isn't (i, α) :: _ then eliminated n others else
  (eliminated n [seq let c := f i α / p i α in tabulated (fun j β => f j β - c * p j β) | f <- others]).+1.

Lemma tabulatedE f : as_matrix (tabulated f) = as_matrix f.
Proof.
apply/matrixP => i j; rewrite !mxE /tabulated nth_mkseq //.
by rewrite (nth_map 0) ?index_mem ?nth_index ?complete.
Qed.

Lemma eliminatedE steps rows : size rows = steps -> \dim <<map as_matrix rows>> = eliminated steps rows.
Proof.
elim: steps rows => [|n IH] [|p others] //=; first by rewrite span_nil dimv0.
case=> sized; case found: (pivots p) => [|[i α] later].
  suff -> : as_matrix p = 0 by rewrite span_cons add0v IH.
  apply/matrixP => i j; rewrite !mxE; apply/eqP; apply: contraT => nonzero.
  rewrite -(in_nil (val i, enum_val j)) -found mem_filter nonzero.
  by apply: (allpairs_f pair); rewrite ?complete // mem_iota ltn_ord.
have : (i, α) \in pivots p by rewrite found mem_head.
rewrite mem_filter /= => /andP [nonzero /allpairsP [[i' α'] [/= + _ [same _]]]]; rewrite -same mem_iota => ik.
have entry f : as_matrix f (@Ordinal k i ik) (enum_rank α) = f i α by rewrite mxE enum_rankK.
rewrite -entry in nonzero; rewrite (dim_pivot _ nonzero) -IH ?size_map // -!map_comp.
congr (\dim <<_>>).+1; apply: eq_map => f /=.
by rewrite tabulatedE !entry; apply/matrixP => j β; rewrite !mxE.
Qed.
End Rank.

Definition rank' Bs xs : rat :=
  let difference y z :=
    tabulated (size xs) (fun i α => (dot' (nth [::] xs i) y == α)%:R - (dot' (nth [::] xs i) z == α)%:R) in
  let rows := flatten [seq [seq difference y z | y <- B, z <- B] | B <- Bs] in
  (eliminated (size xs) (size rows) rows)%:R.

Lemma rankE P Bs effects xs : has_blocks P Bs -> effects = map vec xs -> rank P effects = rank' Bs xs.
Proof.
move=> PBs ->; rewrite /rank /rank' -(size_map vec xs) -(eliminatedE _ (erefl _)); congr (\dim _)%:R.
rewrite (eq_span (perm_mem (perm_flatten (perm_map _ PBs)))) map_flatten /plan_of -!map_comp.
congr <<flatten _>>%VS; apply: eq_map => B /=.
rewrite map_allpairs allpairs_mapl allpairs_mapr; apply: eq_allpairs => y z.
rewrite tabulatedE; apply/matrixP => i j; rewrite !mxE.
have listed_i : (i < size xs)%N by rewrite -(size_map vec).
by rewrite (nth_map [::] _ _ listed_i) !level.
Qed.

Lemma no_effectE : [::] = map vec [::].
Proof. by []. Qed.

Lemma effectsE a effects x xs : a = vec x -> effects = map vec xs -> a :: effects = map vec (x :: xs).
Proof. by move=> -> ->. Qed.

End Lists.
