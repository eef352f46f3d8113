(* The check that a linear form is at least c wherever an automaton accepts. It follows a state with a lower bound of
   the form. The hint is a bound for each state from 2 on; falling to it at once keeps the search short. *)
Require Import ZArith List Bool Lia FMapPositive.
Require Import Digits Search Automaton.
Import ListNotations.
Open Scope Z_scope.

Fixpoint dot (cs xs : list Z) := match cs, xs with c :: cs, x :: xs => c * x + dot cs xs | _, _ => 0 end.

Section Base.
  Variables (k : Z) (A : automaton) (floors : list Z) (cs : list Z) (c : Z).

  Definition bounds arity :=
    let floors := numbered 2 floors in
    let lower q v := (q, match PositiveMap.find q floors with Some floor => Z.min floor v | None => v end) in
    let letters := map (fun letter => (letter, dot cs (map Z.of_nat letter))) (tuples (digits k) arity) in
    (2 <=? k) && padded k A arity &&
    search fst (fun s t => (fst s =? fst t)%positive && (snd s <=? snd t))
      (fun xs => lower (run k A xs) (dot cs xs))
      (fun s => flat_map (fun '(letter, weight) => let q := step A (fst s) letter in
                                                   if (q =? sink false)%positive then [] else [lower q (k * snd s + weight)]) letters)
      (fun s => implb (final A (fst s)) (c <=? snd s)) arity.

  Lemma dot_shift xs : 2 <= k -> dot cs xs = k * dot cs (shift k xs) + dot cs (map Z.of_nat (map (digit k) xs)).
  Proof.
    intro base. revert xs. induction cs as [|e es IH]; intros [|x xs]; simpl; try lia.
    rewrite (IH xs), of_digit, Z.mod_eq by lia. ring.
  Qed.

  Theorem bounds_sound xs : bounds (length xs) = true -> accepts k A xs = true -> c <= dot cs xs.
  Proof.
    intros [[base%Z.leb_le P]%andb_prop H]%andb_prop answer.
    eapply (search_sound _ _ _ _ _ k _ (fun s xs => fst s = run k A xs /\ snd s <= dot cs xs) (hopeful k A true) base)
      with (xs := xs) in H as (s & G & E & R); auto using accepts_hopeful.
    - unfold accepts in answer. rewrite E, answer in G. apply Z.leb_le in G. lia.
    - intros s t ys [->%Pos.eqb_eq ?%Z.leb_le]%andb_prop [? ?]. split; auto. lia.
    - intros ys _ _. split; auto. cbn [snd]. destruct PositiveMap.find; lia.
    - intros ys L. apply hopeful_shift; now rewrite ?L.
    - intros ys s L hope [E R]. rewrite <- L in *. eexists. split.
      + apply in_flat_map. eexists. split; [now apply in_map, in_letters|]. cbv beta iota zeta.
        rewrite E, <- run_step by easy. apply Pos.eqb_neq in hope. simpl in *. rewrite hope. now left.
      + split; auto. cbn [snd]. rewrite (dot_shift ys base). destruct PositiveMap.find; nia.
  Qed.
End Base.
