(* A tactic that turns a generated statement into a program on lists, and proves that the two agree. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Definitions Lists.
Local Open Scope ring_scope.

Lemma appliedE {A B} {f g : A -> B} {x y} : f = g -> x = y -> f x = g y.
Proof. by move=> -> ->. Qed.

Lemma truthE {p q : bool} : p = q -> (p <-> q).
Proof. by move=> ->. Qed.

Lemma impliesE {A B : Prop} {p q : bool} : (A <-> p) -> (B <-> q) -> ((A -> B) <-> p ==> q).
Proof. by move=> Ap Bq; split=> [AB | /implyP pq /Ap /pq /Bq //]; apply/implyP => /Ap /AB /Bq. Qed.

Lemma andE {A B : Prop} {p q : bool} : (A <-> p) -> (B <-> q) -> (A /\ B <-> p && q).
Proof. by move=> Ap Bq; split=> [[/Ap -> /Bq] | /andP [/Ap ? /Bq ?]]. Qed.

Ltac has_type e T := let _ := constr:(e : T) in idtac.
Ltac is_scalar F e :=
  first [has_type e bool | has_type e nat | has_type e int | has_type e rat | has_type e F | has_type e (seq bool)].

(* Each step solves a goal whose right side is unknown, by the lemma for the operation on its left. *)
Ltac step F m listed :=
  lazymatch goal with
  | |- is_true _ <-> _ => refine (truthE _)
  | |- (_ -> _) <-> _ => refine (impliesE _ _)
  | |- _ /\ _ <-> _ => refine (andE _ _)
  | |- _ =1 _ => intro; cbv beta
  | |- forall _, _ => intro; cbv beta
  | |- has_points (perp _) _ => refine (perpE listed _)
  | |- has_points (_ + _)%VS _ => refine (plusE _ _)
  | |- has_points <[_]>%VS _ => refine (lineE listed _)
  | |- has_points _ _ => exact (spanE listed _)
  | |- is_true (has_blocks (expand _ _) _) => refine (expandE _ _)
  | |- is_true (has_blocks (translate _ _) _) => refine (translateE _ _)
  | |- is_true (has_blocks (_ ++ _) _) => refine (joinE _ _)
  | |- is_true (has_blocks _ _) => exact (planE _ _)
  | |- [::] = map _ _ => exact (no_effectE F m)
  | |- _ :: _ = map _ _ => refine (effectsE _ _)
  | |- ?a = vec _ _ =>
    lazymatch a with
    | 0 => exact (zeroE F m)
    | _ + _ => refine (addE _ _)
    | - _ => refine (negateE _)
    | _ *: _ => refine (scaleE _ _)
    | vec _ _ => reflexivity
    end
  | |- ?e = _ =>
    lazymatch e with
    | s _ => exact (congr1 (fun n => n%:R : rat) (orderE listed))
    | #|_| => exact (orderE listed)
    | \dim _ => refine (dimE listed _)
    | dot _ _ => refine (dotE _ _)
    | _ \in _ => refine (memberE _ _)
    | is_plan _ => refine (is_planE _)
    | runs _ => refine (runsE _)
    | r _ _ _ => refine (rE _ _ _)
    | N _ _ _ _ _ => refine (NE _ _ _ _ _)
    | LL _ _ _ _ _ => refine (LLE _ _ _ _ _)
    | defect _ _ _ _ _ => refine (defectE _ _ _ _ _)
    | aliased _ _ _ => refine (aliasedE _ _ _)
    | constant _ _ => refine (constantE _ _)
    | confounded _ _ => refine (confoundedE _ _)
    | balanced _ _ => refine (balancedE listed _ _)
    | rank _ _ => refine (rankE listed _ _)
    | otb _ _ _ => unfold otb
    | same_class _ _ _ => unfold same_class
    | estimable _ _ => unfold estimable; simpl size
    | \sum_(_ <- _ | _) _ =>
      first [ refine (sum_elementE listed _ _) | refine (sum_all_pointsE _ _) | refine (sum_pointE _ _ _) ]
    | FiniteQuant.quant0b _ => first [ refine (forall_elementE listed _) | refine (forall_pointE _ _) ]
    | ~~ FiniteQuant.quant0b _ =>
      first [ refine (exists_elementE listed _) | refine (exists_pointE _ _) | refine (appliedE _ _) ]
    | ?left == _ =>
      tryif has_type left (vector F m) then refine (vector_equalE _ _) else
      tryif has_type left (subspace F m) then refine (subspace_equalE _ _) else refine (appliedE _ _)
    | _ ?argument => tryif is_scalar F argument then refine (appliedE _ _) else reflexivity
    | _ => reflexivity
    end
  end.

Ltac translate F m listed := eexists; intros; repeat step F m listed.

Lemma listing (F : finType) (els : seq F) : uniq els -> (forall α, α \in els) -> perm_eq (enum F) els.
Proof. by move=> once every; apply: uniq_perm (enum_uniq _) once _ => α; rewrite mem_enum every. Qed.

Definition fraction (numerator : int) (denominator : nat) : rat := numerator%:~R / denominator%:R.
Definition table_of {F : eqType} (els : seq F) (entries : seq (seq rat)) α β :=
  (nth [::] entries (index α els))`_(index β els).
