(* Theorem 4.2 (b)(ii): its repair, and a counterexample to it as printed. *)

From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Statements Geometry Expansions.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.
Local Open Scope ring_scope.

Theorem thm_4_2b_ii_repaired : Statements.thm_4_2b_ii_repaired.
Proof.
move=> F m V P a b c /andP [aV bV] gap.
have unmoved v x : v \in V -> dot (a - c *: b) (v + x) = dot (a - c *: b) x.
  by move=> vV; rewrite dotDr (perpP _ _ gap) // add0r.
split=> [alike | [d constant]].
  have in_VP v x : v \in V -> x \in runs P -> v + x \in runs (expansion V P).
    by move=> vV xP; apply/expansion_runsP; exists v, x.
  exists (dot (a - c *: b) (runs P)`_0) => x xP; set y := _`_0.
  have yP : y \in runs P by apply: mem_nth; case: (runs P) xP.
  (* Move x within V to the level of E_b that y has. *)
  have [v vV bv] := level_reached (dot b y - dot b x) bV.
  have same_b : dot b (v + x) = dot b y by rewrite dotDr bv subrK.
  have := alike _ _ (in_VP _ _ vV xP) (in_VP _ _ (mem0v V) yP); rewrite add0r same_b eqxx => /eqP same_a.
  by rewrite -(unmoved v) // !dot_gap same_a same_b.
have tied y : y \in runs (expansion V P) -> dot a y = d + c * dot b y.
  by case/expansion_runsP => v [x [vV xP ->]]; rewrite -(constant x) // -(unmoved v) // dot_gap subrK.
by move=> x y /tied -> /tied ->; rewrite (inj_eq (addrI d)) (inj_eq (mulfI (gap_neq0 aV gap))).
Qed.

(* The effects A and B of the one block {00, 11, 22, ...}, expanded along <11>. *)
Theorem thm_4_2b_ii_is_false : Statements.thm_4_2b_ii_is_false.
Proof.
move=> F printed.
pose ones : vector F 2 := const_mx 1; pose V := <[ones]>%VS; pose P := [:: [seq u *: ones | u <- enum F]].
pose main i : vector F 2 := delta_mx 0 i; pose A := main 0; pose B := main 1.
have level i u : dot (main i) (u *: ones) = u.
  have others j : j != i -> main i 0 j * (u *: ones) 0 j = 0.
    by move=> /negPf ji; rewrite !mxE ji andbF mul0r.
  by rewrite /dot (bigD1 i) //= (big1 _ _ _ others) !mxE !eqxx mul1r mulr1 addr0.
have runsP x : reflect (exists u, x = u *: ones) (x \in runs P).
  by rewrite /runs /= cats0; apply: (iffP mapP) => [[u _] | [u]] ->; exists u; rewrite ?mem_enum.
have every i : takes_every_level P (main i).
  by move=> α; rewrite -has_count; apply/hasP; exists (α *: ones); [apply/runsP; exists α | rewrite level].
have not_perp i : main i \notin perp V.
  by apply: contra (oner_neq0 F) => /perpP zero; rewrite -(level i 1) zero // memvZ ?memv_line.
have out : outside V A B by rewrite /outside !not_perp.
have gap : A - 1 *: B \in perp V by apply/gapP => _ /vlineP [u ->]; rewrite !level mul1r.
apply: (printed 2%N V #|F| P A B _ _ (every _) (every _) out).
- rewrite dim_vline lt0b; apply: contra (oner_neq0 F) => /eqP /rowP /(_ 0).
  by rewrite !mxE => ->.
- by rewrite /= size_map -cardE eqxx.
- exact/eqP/(gap_same_class (not_perp _) gap).
- by move=> _ _ /runsP [u ->] /runsP [w ->]; rewrite !level.
apply/(thm_4_2b_ii_repaired P out gap); exists 0 => _ /runsP [u ->].
by rewrite dot_gap !level mul1r subrr.
Qed.
