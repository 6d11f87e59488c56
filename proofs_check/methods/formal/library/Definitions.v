(* What the names in a generated statement mean. No proof is in this file.

   F is a finite field. A truth value is a bool, a number is a rat, and an exponent is an int.

     s F                  the order of F
     vector F m           a point of F^m: a run x, or the a of an effect. c *: a is the multiple ca.
     subspace F m         a vector subspace V of F^m, {0} included. \dim V is its dimension.
     table F              a rational number for each pair of elements
     plan F m             a list of blocks, each a list of runs. Both may repeat, and sizes may differ.
     is_plan P            P has a block, and no block is empty
     dot a x              a'x, the level of the effect a at the run x
     perp V               V⊥, made of the w that have w'v = 0 for every v of V
     same_class V a b     <a> + V⊥ = <b> + V⊥
     P ++ Q               the blocks of P, and those of Q
     translate v P        v + P, with v added to every run
     expand P V           V(P): the blocks of v + P for each v of V, counted with multiplicity
     runs P               the number of runs. flatten P lists them.
     L B a α              the number of runs in the block B with a at level α
     r P a α              the number of runs in P with a at level α
     N P a b α β          the number with a at level α and b at level β
     LL P a b α β         entry (α, β) of L^a (L^b)'
     defect P a b α β     entry (α, β) of N - L^a K^-1 (L^b)', where K has the sizes of the blocks
     otb P a b            the defect is zero
     aliased P a b        a and b split the runs in the same way
     constant P a         a is at one level in all runs
     confounded P a       a is at one level within each block
     balanced P a         within each block, a is at each level equally often
     indicators effects x     a row for each effect, with a 1 at its level in the run x and 0 elsewhere
     rank P effects       the dimension that the differences of the indicators within blocks span
     estimable P effects  that rank is s - 1 for each effect
     exactly_one truths   just one of the list is true

   R is a real closed field, such as the real numbers. 'M[R]_(n, p) is an n x p matrix, A *m B a product,
   A^T a transpose and invmx A an inverse. A \in unitmx says that the inverse exists.

     identity R n         the n x n identity matrix
     ones R n p           the n x p matrix of ones

   Coq takes x / 0 to be 0. So a statement that divides also says that no division by zero is reached. *)

From mathcomp Require Import all_ssreflect all_algebra.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Notation vector F m := 'rV[F]_m (only parsing).
Notation subspace F m := {vspace vector F m} (only parsing).
Notation table F := (F -> F -> rat) (only parsing).
Notation plan F m := (seq (seq (vector F m))) (only parsing).

Definition s (F : finFieldType) : rat := #|F|%:R.
Definition exactly_one (truths : seq bool) := count id truths == 1%N.
Definition identity (R : rcfType) n : 'M[R]_n := 1%:M.
Definition ones (R : rcfType) n p : 'M[R]_(n, p) := const_mx 1.

Section Definitions.
Variables (F : finFieldType) (m : nat).
Implicit Types (a b v w x y : vector F m) (B effects : seq (vector F m)) (α β : F).
Implicit Types (V : subspace F m) (P : plan F m).

Definition dot a x : F := \sum_(i < m) a 0 i * x 0 i.
Definition perp V : subspace F m := <<enum [set w | [forall v in V, dot w v == 0%R]]>>%VS.
Definition same_class V a b := (<[a]> + perp V)%VS == (<[b]> + perp V)%VS.

Definition is_plan P := (P != [::]) && ([::] \notin P).
Definition translate v P : plan F m := [seq [seq v + x | x <- B] | B <- P].
Definition expand P V : plan F m := flatten [seq translate v P | v <- enum V].

Definition runs P : rat := (size (flatten P))%:R.
Definition L B a α : rat := (count (fun x => dot a x == α) B)%:R.
Definition r P a α := L (flatten P) a α.
Definition N P a b α β : rat := (count (fun x => (dot a x == α) && (dot b x == β)) (flatten P))%:R.
Definition LL P a b α β := \sum_(B <- P) L B a α * L B b β.
Definition defect P a b α β := N P a b α β - \sum_(B <- P) L B a α * L B b β / (size B)%:R.

Definition otb P a b := [forall α, [forall β, defect P a b α β == 0]].
Definition aliased P a b :=
  allrel (fun x y => (dot a x == dot a y) == (dot b x == dot b y)) (flatten P) (flatten P).
Definition constant P a := allrel (fun x y => dot a x == dot a y) (flatten P) (flatten P).
Definition confounded P a := all (fun B => constant [:: B] a) P.
Definition balanced P a := all (fun B => [forall α, L B a α * s F == (size B)%:R]) P.

Definition indicators effects x : 'M[rat]_(size effects, #|F|) :=
  \matrix_(i, j) (dot effects`_i x == enum_val j)%:R.
Definition rank P effects : rat :=
  let within B := [seq indicators effects x - indicators effects y | x <- B, y <- B] in
  (\dim <<flatten (map within P)>>)%:R.
Definition estimable P effects := rank P effects == (size effects)%:R * (s F - 1).
End Definitions.
