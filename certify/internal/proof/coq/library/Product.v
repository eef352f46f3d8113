(* The check that no integers satisfy several automata at once. It searches their product, and picks the digits of a
   letter one automaton at a time, so that its cost follows the live edges and not the size of the alphabet. *)
Require Import ZArith List Bool FMapPositive.
Require Import Digits Search Automaton.
Import ListNotations.

(* An automaton gives this answer on these variables, which are numbered from 1. *)
Record literal := Literal { machine : automaton; tracks : list positive; answer : bool }.

Definition value (xs : list Z) (v : positive) := nth (pred (Pos.to_nat v)) xs 0%Z.

Fixpoint equal (ps qs : list positive) :=
  match ps, qs with
  | [], [] => true
  | p :: ps, q :: qs => if (p =? q)%positive then equal ps qs else false
  | _, _ => false
  end.

Lemma equal_eq ps : forall qs, equal ps qs = true -> ps = qs.
Proof. induction ps as [|p]; intros [|q qs]; simpl; try easy. destruct (Pos.eqb_spec p q); try easy. intro. f_equal; auto. Qed.

Section Base.
  Variable k : Z.

  Section Join.
    Variable alphabet : list nat.

    (* The targets of t, each with the digits that had to be chosen on the way. *)
    Fixpoint branches t (vs : list positive) (chosen : PositiveMap.t nat) :=
      match t, vs with
      | Target q, _ => [(q, chosen)]
      | Split children, v :: vs =>
        match PositiveMap.find v chosen with
        | Some d => branches (nth d children (Target 1)) vs chosen
        | None => flat_map (fun d => branches (nth d children (Target 1)) vs (PositiveMap.add v d chosen)) alphabet
        end
      | Split _, [] => [(1%positive, chosen)]
      end.

    Fixpoint join ls qs chosen : list (list positive) :=
      match ls, qs with
      | l :: ls, q :: qs =>
        flat_map (fun '(q, chosen) => if (q =? sink (negb (answer l)))%positive then [] else map (cons q) (join ls qs chosen))
          (branches (snd (state (machine l) q)) (tracks l) chosen)
      | _, _ => [[]]
      end.
  End Join.

  Fixpoint satisfied ls qs :=
    match ls, qs with
    | l :: ls, q :: qs => if eqb (final (machine l) q) (answer l) then satisfied ls qs else false
    | _, _ => true
    end.

  Let arguments l xs := map (value xs) (tracks l).
  Let states ls xs := map (fun l => run k (machine l) (arguments l xs)) ls.

  Definition refutes arity ls :=
    let alphabet := digits k in
    (2 <=? k)%Z && forallb (fun l => padded k (machine l) (length (tracks l))) ls &&
    search (fold_right append 1%positive) equal (states ls) (fun qs => join alphabet ls qs (PositiveMap.empty _))
      (fun qs => negb (satisfied ls qs)) arity.

  Let Agrees xs chosen := forall v d, PositiveMap.find v chosen = Some d -> d = digit k (value xs v).

  Lemma branches_complete xs vs : (2 <= k)%Z -> forall t chosen, Agrees xs chosen ->
    exists more, In (walk t (map (digit k) (map (value xs) vs)), more) (branches (digits k) t vs chosen) /\ Agrees xs more.
  Proof.
    intro base. induction vs as [|v vs IH]; intros [q|children] chosen H; simpl; eauto.
    destruct (PositiveMap.find v chosen) eqn:E. { apply H in E as ->. auto. }
    set (d := digit k (value xs v)). destruct (IH (nth d children (Target 1)) (PositiveMap.add v d chosen)) as (more & ? & ?).
    - intros w e. destruct (Pos.eq_dec w v) as [->|]; [rewrite PositiveMap.gss; now intros [= <-]|rewrite PositiveMap.gso; auto].
    - exists more. split; auto. apply in_flat_map. exists d. split; auto. now apply in_digits.
  Qed.

  Lemma arguments_shift l xs : arguments l (shift k xs) = shift k (arguments l xs).
  Proof. unfold arguments, shift. rewrite map_map. apply map_ext. intro. apply (map_nth (fun x => x / k)%Z xs 0%Z). Qed.

  Let Live xs l := padded k (machine l) (length (tracks l)) = true /\ hopeful k (machine l) (answer l) (arguments l xs).

  Lemma join_complete xs ls : (2 <= k)%Z -> Forall (Live xs) ls -> forall chosen, Agrees xs chosen ->
    In (states ls xs) (join (digits k) ls (states ls (shift k xs)) chosen).
  Proof.
    intro base. induction 1 as [|l ls [P hope] _ IH]; simpl; auto. intros chosen H.
    edestruct (branches_complete xs (tracks l) base) as (more & I & ?); eauto.
    apply in_flat_map. eexists. split; [exact I|]. fold (arguments l xs). cbv beta iota.
    change (walk (snd (state ?A ?q)) ?d) with (step A q d).
    rewrite arguments_shift, <- run_step by (unfold arguments; now rewrite ?map_length).
    apply Pos.eqb_neq in hope as ->. auto using in_map.
  Qed.

  Let Holds xs l := accepts k (machine l) (arguments l xs) = answer l.

  Theorem refutes_sound ls xs : refutes (length xs) ls = true -> fold_right (fun l rest => Holds xs l -> rest) False ls.
  Proof.
    intros [[base%Z.leb_le P]%andb_prop H]%andb_prop. rewrite forallb_forall in P.
    enough (none : ~ Forall (Holds xs) ls). { clear -none. induction ls; simpl; auto. }
    intro all. eapply (search_sound _ _ _ _ _ k _ (fun qs xs => qs = states ls xs) (fun xs => Forall (Live xs) ls) base)
      with (xs := xs) in H as (qs & G & ->); auto.
    - clear -G all. induction all as [|l ls H]; try easy. simpl in G. unfold Holds, accepts in H. rewrite H, eqb_reflx in G. auto.
    - now intros s t ys ->%equal_eq.
    - intros ys _. apply Forall_impl. intros l [? ?]. split; auto. rewrite arguments_shift.
      apply hopeful_shift; auto. unfold arguments. now rewrite map_length.
    - intros ys s _ ? ->. eexists. split; eauto. apply join_complete; auto. intros v d. now rewrite PositiveMap.gempty.
    - rewrite Forall_forall in *. intros l I. split; auto. now apply accepts_hopeful, all.
  Qed.
End Base.
