(* The one algorithm behind every check: a breadth-first search for nodes that describe all tuples of integers. *)
Require Import ZArith List Bool FMapPositive.
Require Import Digits.
Import ListNotations.

(* Bounds the depth of a search. To run out is to refuse. *)
Definition patience := Nat.pow 2 16.

Section Search.
  Context {node : Type}.
  Variables (hash : node -> positive) (covers : node -> node -> bool).
  Variables (seed : list Z -> node) (next : node -> list node) (good : node -> bool).

  Definition bucket (seen : PositiveMap.t (list node)) h :=
    match PositiveMap.find h seen with Some nodes => nodes | None => [] end.

  (* Adds t to the nodes seen and to the frontier, unless one that was seen covers it. *)
  Definition visit (state : PositiveMap.t (list node) * list node) t :=
    let h := hash t in
    let others := bucket (fst state) h in
    if existsb (fun s => covers s t) others then state else (PositiveMap.add h (t :: others) (fst state), t :: snd state).

  Fixpoint rounds fuel state :=
    match snd state, fuel with
    | [], _ => true
    | _, O => false
    | frontier, S fuel =>
      if forallb good frontier
      then rounds fuel (fold_left (fun state s => fold_left visit (next s) state) frontier (fst state, []))
      else false
    end.

  Definition search arity := rounds patience (fold_left visit (map seed (signs arity)) (PositiveMap.empty _, [])).

  Let Seen (state : _ * list node) s := exists h, In s (bucket (fst state) h).
  Let Covered (set : node -> Prop) t := exists s, set s /\ (s = t \/ covers s t = true).
  Let Done (set : node -> Prop) s := good s = true /\ forall t, In t (next s) -> Covered set t.

  (* Nothing is forgotten, and whatever is new is on the frontier. *)
  Let Grows a b := (forall s, Seen a s -> Seen b s) /\ incl (snd a) (snd b) /\ forall s, Seen b s -> Seen a s \/ In s (snd b).

  Lemma visit_grows a t : Grows a (visit a t) /\ Covered (Seen (visit a t)) t.
  Proof.
    unfold visit. destruct existsb eqn:E.
    - apply existsb_exists in E as (s & ? & ?). split; [repeat split|exists s; split; [eexists|]]; eauto using incl_refl.
    - set (b := (_, _)).
      assert (H : forall h, bucket (fst b) h = if Pos.eq_dec h (hash t) then t :: bucket (fst a) h else bucket (fst a) h).
      { intro h. unfold bucket at 1. simpl. destruct Pos.eq_dec as [->|]; now rewrite ?PositiveMap.gss, ?PositiveMap.gso. }
      repeat split.
      + intros s [h ?]. exists h. rewrite H. destruct Pos.eq_dec; simpl; auto.
      + now right.
      + intros s [h I]. rewrite H in I. destruct Pos.eq_dec; [destruct I; [right; now left|]|]; left; now exists h.
      + exists t. split; auto. exists (hash t). rewrite H. destruct Pos.eq_dec; simpl; tauto.
  Qed.

  Lemma visits_grow ts : forall a, let b := fold_left visit ts a in Grows a b /\ forall t, In t ts -> Covered (Seen b) t.
  Proof.
    induction ts as [|t ts IH]; simpl; intro a.
    - repeat split; auto using incl_refl. tauto.
    - destruct (visit_grows a t) as ((? & ? & new1) & s & ? & ?), (IH (visit a t)) as ((? & ? & new2) & ?).
      repeat split; eauto using incl_tran.
      + intros u [[|]%new1|]%new2; auto.
      + intros u [<-|]; auto. exists s. auto.
  Qed.

  Lemma rounds_close fuel : forall a, rounds fuel a = true -> (forall s, Seen a s -> In s (snd a) \/ Done (Seen a) s) ->
    exists set : node -> Prop, (forall s, Seen a s -> set s) /\ forall s, set s -> Done set s.
  Proof.
    induction fuel as [|fuel IH]; intros a H old; cbn [rounds] in H; destruct (snd a) as [|first rest]; try discriminate.
    1, 2: exists (Seen a); split; auto; now intros s [[]|]%old.
    revert H old. generalize (first :: rest). intros frontier H old. destruct forallb eqn:G; try discriminate.
    assert (flat : forall b, fold_left (fun b s => fold_left visit (next s) b) frontier b = fold_left visit (flat_map next frontier) b).
    { clear. induction frontier; simpl; intro; now rewrite ?fold_left_app. }
    rewrite flat in H. destruct (visits_grow (flat_map next frontier) (fst a, [])) as ((kept & _ & new) & covered).
    apply IH in H as (set & ? & ?). { exists set. auto. }
    intros s [[|[? done]]%old|]%new; auto; right; split; auto.
    - rewrite forallb_forall in G. auto.
    - intros. apply covered, in_flat_map. eauto.
    - intros t (u & ? & ?)%done. exists u. auto.
  Qed.

  (* Only live tuples need a node. A tuple that is not live never becomes so, whatever digits follow. *)
  Theorem search_sound k arity (describes : node -> list Z -> Prop) (live : list Z -> Prop) :
    (2 <= k)%Z -> search arity = true ->
    (forall s t xs, covers s t = true -> describes t xs -> describes s xs) ->
    (forall xs, length xs = arity -> fits 0 xs -> describes (seed xs) xs) ->
    (forall xs, length xs = arity -> live xs -> live (shift k xs)) ->
    (forall xs s, length xs = arity -> live xs -> describes s (shift k xs) -> exists t, In t (next s) /\ describes t xs) ->
    forall xs, length xs = arity -> live xs -> exists s, good s = true /\ describes s xs.
  Proof.
    intros base H weaker seeded stays steps.
    destruct (visits_grow (map seed (signs arity)) (PositiveMap.empty _, [])) as ((_ & _ & new) & seeds).
    apply rounds_close in H as (set & kept & closed).
    2: { intros s [[h I]|]%new; auto. unfold bucket in I. simpl in I. now rewrite PositiveMap.gempty in I. }
    enough (all : forall xs, length xs = arity -> live xs -> exists s, set s /\ describes s xs).
    { intros xs L V. destruct (all xs L V) as (s & [? _]%closed & ?). eauto. }
    refine (digit_induction k base _ _ _).
    - intros xs F L _. destruct (seeds (seed xs)) as (s & ? & [->|]); eauto 6. apply in_map. rewrite <- L. now apply fits_signs.
    - intros xs IH L V. destruct IH as (s & [_ done]%closed & D); auto. { now rewrite shift_length. }
      destruct (steps xs s L V D) as (t & (u & ? & [->|])%done & ?); eauto.
  Qed.
End Search.
