(* Tuples of integers in base k, in k's complement. Dropping last digits leads any tuple to one of zeros and minus
   ones, its signs. So a machine needs a start for each tuple of signs and a step, and strings never appear. *)
Require Import ZArith List Lia.
Require Import Notions.
Import ListNotations.
Open Scope Z_scope.

Fixpoint tuples {X} (values : list X) (n : nat) : list (list X) :=
  match n with
  | O => [[]]
  | S n => let rest := tuples values n in flat_map (fun x => map (cons x) rest) values
  end.

Lemma in_tuples {X} (values xs : list X) : Forall (fun x => In x values) xs -> In xs (tuples values (length xs)).
Proof. induction 1; simpl; auto. apply in_flat_map. eauto using in_map. Qed.

Definition signs := tuples [0; -1].

Definition fits (bits : nat) := Forall (fun x => - 2 ^ Z.of_nat bits <= x < 2 ^ Z.of_nat bits).

Lemma fits_signs xs : fits 0 xs -> In xs (signs (length xs)).
Proof. intro H. apply in_tuples. revert H. apply Forall_impl. simpl. lia. Qed.

Lemma fits_more m n xs : (m <= n)%nat -> fits m xs -> fits n xs.
Proof. intro. apply Forall_impl. pose proof (Z.pow_le_mono_r 2 (Z.of_nat m) (Z.of_nat n)). lia. Qed.

Lemma fits_enough xs : fits (enough_digits xs) xs.
Proof.
  unfold fits, enough_digits. rewrite Z2Nat.id by apply Z.log2_up_nonneg. set (sum := fold_right _ 1 xs).
  assert (0 < sum /\ forall x, In x xs -> Z.abs x < sum) as [positive above].
  { subst sum. induction xs as [|y xs [? IH]]; cbn [fold_right In]; split; try lia. intros x [|?%IH]; lia. }
  apply Forall_forall. intros x H%above. pose proof (Z.log2_log2_up_spec sum positive). lia.
Qed.

Section Base.
  Variable k : Z.
  Hypothesis base : 2 <= k.

  Definition shift := map (fun x => x / k).
  Definition digit x := Z.to_nat (x mod k).
  Definition digits := seq 0 (Z.to_nat k).

  Lemma in_digits x : In (digit x) digits.
  Proof. apply in_seq. unfold digit. pose proof (Z.mod_pos_bound x k). lia. Qed.

  Lemma in_letters xs : In (map digit xs) (tuples digits (length xs)).
  Proof. rewrite <- (map_length digit). apply in_tuples, Forall_map, Forall_forall. auto using in_digits. Qed.

  Lemma of_digit x : Z.of_nat (digit x) = x mod k.
  Proof. apply Z2Nat.id, Z.mod_pos_bound. lia. Qed.

  Lemma append_digit y d : In d digits -> (k * y + Z.of_nat d) / k = y /\ digit (k * y + Z.of_nat d) = d.
  Proof.
    intros H%in_seq. unfold digit.
    rewrite <- (Z.div_unique _ k y (Z.of_nat d)), <- (Z.mod_unique _ k y (Z.of_nat d)); lia.
  Qed.

  Lemma shift_length xs : length (shift xs) = length xs.
  Proof. apply map_length. Qed.

  Lemma shift_signs xs : fits 0 xs -> shift xs = xs.
  Proof.
    induction 1 as [|x xs H]; simpl in *; f_equal; auto. symmetry. apply Z.div_unique with (x - k * x); nia.
  Qed.

  Lemma shift_fits n xs : fits (S n) xs -> fits n (shift xs).
  Proof.
    intro H. apply Forall_map. revert H. apply Forall_impl. intro x. rewrite Nat2Z.inj_succ, Z.pow_succ_r by lia.
    split; [apply Z.div_le_lower_bound | apply Z.div_lt_upper_bound]; nia.
  Qed.

  Lemma digit_induction (P : list Z -> Prop) :
    (forall xs, fits 0 xs -> P xs) -> (forall xs, P (shift xs) -> P xs) -> forall xs, P xs.
  Proof.
    intros ? ? xs. generalize (fits_enough xs). generalize (enough_digits xs). intro n. revert xs.
    induction n; auto using shift_fits.
  Qed.

  (* A machine whose start is fixed by padding reaches the same state however many digits it reads. *)
  Context {Q : Type} (start : list Z -> Q) (step : Q -> list Z -> Q).

  Fixpoint read (n : nat) (xs : list Z) : Q :=
    match n with O => start xs | S n => step (read n (shift xs)) xs end.

  Variable arity : nat.
  Hypothesis padding : forall xs, length xs = arity -> fits 0 xs -> step (start xs) xs = start xs.

  Lemma read_more m : forall xs, length xs = arity -> fits m xs -> forall n, read (m + n) xs = read m xs.
  Proof.
    induction m; intros xs L F n; simpl.
    - induction n; simpl; auto. rewrite shift_signs, IHn; auto.
    - rewrite IHm; auto using shift_fits. now rewrite shift_length.
  Qed.

  Lemma read_step xs : length xs = arity ->
    read (enough_digits xs) xs = step (read (enough_digits (shift xs)) (shift xs)) xs.
  Proof.
    intro L. rewrite <- (read_more _ xs L (fits_enough xs) (S (enough_digits (shift xs)))), Nat.add_comm. simpl.
    rewrite read_more; auto using fits_enough. now rewrite shift_length.
  Qed.
End Base.
