(* The check that wherever B answers b, some integer on one more track makes A answer a. It follows a state of B with
   a set of states that A can be in, and drops a pair if one with a subset was seen (an antichain search). *)
Require Import ZArith List Bool MSetPositive.
Require Import Digits Search Automaton.
Import ListNotations.
Module States := PositiveSet.

Definition insert {X} place (y : X) xs := firstn place xs ++ y :: skipn place xs.

Lemma map_insert {X Y} (f : X -> Y) place y xs : map f (insert place y xs) = insert place (f y) (map f xs).
Proof. unfold insert. now rewrite map_app, firstn_map, skipn_map. Qed.

Lemma insert_length {X} place (y : X) xs : length (insert place y xs) = S (length xs).
Proof. unfold insert. rewrite app_length. simpl. now rewrite Nat.add_succ_r, <- app_length, firstn_skipn. Qed.

Section Base.
  Variables (k : Z) (B : automaton) (b : bool) (A : automaton) (a : bool) (place : nat).

  Definition gather qs := fold_right (fun q set => if (q =? sink (negb a))%positive then set else States.add q set) States.empty qs.

  Definition image set letter :=
    let letters := map (fun d => insert place d letter) (digits k) in
    gather (flat_map (fun q => map (walk (snd (state A q))) letters) (States.elements set)).

  (* The new track may be longer than the others, which are padded meanwhile. *)
  Fixpoint saturate fuel set padding :=
    match fuel with
    | O => set
    | S fuel => let more := image set padding in if States.subset more set then set else saturate fuel more padding
    end.

  Definition projects arity :=
    let letters := tuples (digits k) arity in
    (2 <=? k)%Z && padded k A (S arity) && padded k B arity &&
    search fst (fun s t => (fst s =? fst t)%positive && States.subset (snd s) (snd t))
      (fun xs => (run k B xs, saturate patience (gather (map (fun y => run k A (insert place y xs)) [0; -1]%Z)) (map (digit k) xs)))
      (fun s => flat_map (fun letter => let q := step B (fst s) letter in
                                        if (q =? sink (negb b))%positive then [] else [(q, image (snd s) letter)]) letters)
      (fun s => implb (eqb (final B (fst s)) b) (existsb (fun q => eqb (final A q) a) (States.elements (snd s)))) arity.

  Let Reached set xs := forall q, States.In q set -> exists y, q = run k A (insert place y xs).

  Lemma in_gather q qs : States.In q (gather qs) -> In q qs.
  Proof. induction qs; simpl; [easy|]. destruct Pos.eqb; rewrite ?States.add_spec; intuition. Qed.

  Lemma in_elements q set : In q (States.elements set) -> States.In q set.
  Proof. intro. apply States.elements_spec1, SetoidList.InA_alt. now exists q. Qed.

  Lemma image_sound set xs : (2 <= k)%Z -> padded k A (S (length xs)) = true ->
    Reached set (shift k xs) -> Reached (image set (map (digit k) xs)) xs.
  Proof.
    intros base P H q (p & [y ->]%in_elements%H & (letter & <- & (d & <- & D)%in_map_iff)%in_map_iff)%in_gather%in_flat_map.
    exists (k * y + Z.of_nat d)%Z. symmetry. rewrite run_step by now rewrite ?insert_length.
    unfold shift. rewrite !map_insert. now destruct (append_digit k base y d D) as [-> ->].
  Qed.

  Theorem projects_sound xs : projects (length xs) = true -> accepts k B xs = b -> exists y, accepts k A (insert place y xs) = a.
  Proof.
    intros [[[base%Z.leb_le PA]%andb_prop PB]%andb_prop H]%andb_prop answer.
    eapply (search_sound _ _ _ _ _ k _ (fun s xs => fst s = run k B xs /\ Reached (snd s) xs) (hopeful k B b) base)
      with (xs := xs) in H as (s & G & E & R); auto using accepts_hopeful.
    - unfold accepts in answer. rewrite E, answer, eqb_reflx in G.
      apply existsb_exists in G as (q & [y ->]%in_elements%R & ?%eqb_prop). eauto.
    - intros s t ys [->%Pos.eqb_eq ?%States.subset_spec]%andb_prop [? R]. split; auto. intros q ?. auto.
    - intros ys L F. split; auto. cbn [snd]. set (set := gather _).
      assert (R : Reached set ys). { intros q (y & <- & _)%in_gather%in_map_iff. eauto. }
      revert R. generalize patience set. induction n as [|n IH]; simpl; auto. intros t R. destruct States.subset; auto.
      apply IH, image_sound; now rewrite ?L, ?shift_signs.
    - intros ys L. apply hopeful_shift; now rewrite ?L.
    - intros ys s L hope [E R]. exists (run k B ys, image (snd s) (map (digit k) ys)). repeat split.
      + apply in_flat_map. exists (map (digit k) ys). rewrite <- L in *. split; [now apply in_letters|].
        cbv zeta. rewrite E, <- run_step by easy. apply Pos.eqb_neq in hope. unfold States.elt in *. rewrite hope. now left.
      + apply image_sound; now rewrite ?L.
  Qed.
End Base.
