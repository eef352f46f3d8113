(* The rules from which a proof is assembled, one for each node of its statement.

   For a term t with variables xs, the proof holds a fact [accepts k A (xs, t) = true]. For a formula P it holds a
   condition [accepts k A xs = b -> P], or the same for ~ P. Neither need be exact, so they also serve for a sequence
   of which only some terms are known. What links one automaton to the next is always one of the four checks. *)
Require Import ZArith List Bool Lia ConstructiveEpsilon.
Require Import Notions Automaton Product Projection Linear Table.
Open Scope Z_scope.

(* A check is evaluated once, by the kernel, at Qed. *)
Ltac checked := vm_cast_no_check (eq_refl true).

(* Proves the goal by a soundness theorem. The kernel alone compares the two, since tactics would run the automata. *)
Ltac sound theorem := lazymatch type of theorem with ?check -> _ =>
  let H := fresh in assert (H : check) by checked; exact_no_check (theorem H) end.

(* Turns [c <= dot cs xs] into the inequality as the statement has it. *)
Ltac rearranged bound := lazymatch type of bound with _ -> ?inequality =>
  let H := fresh in assert (H : inequality) by sound bound; intros ?%H; clear H; cbn [dot] in *; lia end.

(* When Coq compares a statement with its proof, it should unfold definitions first, and arithmetic and automata last. *)
Global Strategy 10 [Z.add Z.sub Z.mul Z.div Z.modulo Z.lt Z.le Z.gt Z.ge Z.eqb Z.ltb Z.leb Z.gtb Z.geb lookup].
Global Strategy 20 [accepts].
Global Strategy expand [machine tracks answer].

Set Default Proof Using "Type".

Section Connectives.
  Context {H P Q : Prop} {x y b c : bool}.

  Lemma so : (H -> P) -> (P -> Q) -> H -> Q. Proof. tauto. Qed.
  Lemma both : (H -> P) -> (H -> Q) -> H -> P /\ Q. Proof. tauto. Qed.
  Lemma via : (x = b -> P) -> (x = negb b -> H -> False) -> H -> P. Proof. destruct x, b; tauto. Qed.
  Lemma either : (x = b -> P) -> (y = c -> Q) -> (x = negb b -> y = negb c -> H -> False) -> H -> P \/ Q.
  Proof. destruct x, y, b, c; tauto. Qed.
  Lemma within : (x = b -> y = c -> P) -> (x = negb b -> H -> False) -> (y = negb c -> H -> False) -> H -> P.
  Proof. destruct x, y, b, c; tauto. Qed.
  Lemma settled : (x = b -> P) -> (x = negb b -> False) -> P. Proof. destruct x, b; tauto. Qed.
  Lemma accepted : (x = false -> False) -> x = true. Proof. destruct x; tauto. Qed.
  Lemma contrary : (x = b -> ~ P) -> P -> x = negb b. Proof. destruct x, b; tauto. Qed.

  Lemma not_not : P -> ~ ~ P. Proof. tauto. Qed.
  Lemma not_and : ~ P \/ ~ Q -> ~ (P /\ Q). Proof. tauto. Qed.
  Lemma not_or : ~ P /\ ~ Q -> ~ (P \/ Q). Proof. tauto. Qed.
  Lemma implies : ~ P \/ Q -> P -> Q. Proof. tauto. Qed.
  Lemma not_implies : P /\ ~ Q -> ~ (P -> Q). Proof. tauto. Qed.

  (* The test of an [if] is a Boolean, which reflects a formula. *)
  Lemma negb_reflects : reflect P b -> reflect (~ P) (negb b). Proof. intros []; constructor; tauto. Qed.
  Lemma andb_reflects : reflect P b -> reflect Q c -> reflect (P /\ Q) (b && c). Proof. intros [] []; constructor; tauto. Qed.
  Lemma orb_reflects : reflect P b -> reflect Q c -> reflect (P \/ Q) (b || c). Proof. intros [] []; constructor; tauto. Qed.
  Lemma implb_reflects : reflect P b -> reflect Q c -> reflect (P -> Q) (implb b c). Proof. intros [] []; constructor; tauto. Qed.
  Lemma if_law : reflect P b -> forall u v : Z, (P -> u = if b then u else v) /\ (~ P -> v = if b then u else v).
  Proof. intros []; tauto. Qed.
End Connectives.

Section Quantifiers.
  Context {H : Prop} {P Q : Z -> Prop}.

  Lemma every : (forall x, H -> P x) -> H -> forall x, P x. Proof. auto. Qed.
  Lemma some : (forall x, Q x -> P x) -> (H -> exists x, Q x) -> H -> exists x, P x. Proof. clear. firstorder. Qed.
  Lemma not_exists : (forall x, ~ P x) -> ~ exists x, P x. Proof. clear. firstorder. Qed.
  Lemma not_forall : (exists x, ~ P x) -> ~ forall x, P x. Proof. clear. firstorder. Qed.
End Quantifiers.

Lemma opposite {x b} : x = negb b -> x <> b. Proof. now destruct x, b. Qed.

(* Equations, and the laws that make a product or a quotient linear for each value of its second operand. *)
Lemma equal {x y} : x <= y /\ x >= y -> x = y. Proof. lia. Qed.
Lemma not_equal {x y} : ~ x <= y \/ ~ x >= y -> x <> y. Proof. lia. Qed.
Lemma gtb_reflects x y : reflect (x > y) (x >? y). Proof. apply iff_reflect. lia. Qed.
Lemma geb_reflects x y : reflect (x >= y) (x >=? y). Proof. apply iff_reflect. lia. Qed.

Lemma at_value (P : Z -> Prop) c y : P c -> y = c -> P y. Proof. congruence. Qed.
Lemma mul_right x y c : y = c -> c * x = x * y. Proof. lia. Qed.
Lemma mul_left x y c : y = c -> c * x = y * x. Proof. nia. Qed.
Lemma div_positive x y c : (0 <? c) = true -> y = c -> c * (x / y) <= x /\ x < c * (x / y) + c.
Proof. intros ? ->. pose proof (Z.div_mod x c). pose proof (Z.mod_pos_bound x c). lia. Qed.
Lemma div_negative x y c : (c <? 0) = true -> y = c -> c * (x / y) >= x /\ x > c * (x / y) + c.
Proof. intros ? ->. pose proof (Z.div_mod x c). pose proof (Z.mod_neg_bound x c). lia. Qed.
Lemma div_zero x y : y = 0 -> 0 = x / y. Proof. intros ->. now destruct x. Qed.
Lemma mod_law x y : x - y * (x / y) = x mod y. Proof. pose proof (Z_div_mod_eq_full x y). lia. Qed.

(* A guess that has a value everywhere is the graph of a function. The value is found by search, with no axiom of choice. *)
Lemma choice (G : Z -> Z -> bool) : (forall n, exists y, G n y = true) -> exists g, forall n, G n (g n) = true.
Proof.
  intro total. enough (found : forall n, {y | G n y = true}). { exists (fun n => proj1_sig (found n)). intro. apply proj2_sig. }
  intro n. destruct (constructive_indefinite_ground_description_nat (fun i => G n (Z.of_nat i) || G n (- Z.of_nat i) = true)) as [i H].
  - intro. apply bool_dec.
  - destruct (total n) as [y H]. exists (Z.abs_nat y). apply orb_true_iff. rewrite Zabs2Nat.id_abs.
    destruct (Z.abs_eq_or_opp y) as [-> | ->]; rewrite ?Z.opp_involutive; auto.
  - apply orb_true_elim in H as [|]; eauto.
Qed.

Lemma strong_induction (P : Z -> Prop) :
  (forall n, n < 0 -> P n) -> (forall n, (forall i, i < n -> P i) -> P n) -> forall n, P n.
Proof.
  intros below step n. destruct (Z_lt_le_dec n 0); auto. apply Z_lt_induction; auto.
  intros m IH. apply step. intros i ?. destruct (Z_lt_le_dec i 0); auto.
Qed.

(* A first-order sentence singles out the powers of k. *)
Lemma powers k (G : Z -> bool) : (2 <=? k) = true ->
  (forall n, G n = true <-> n = 1 \/ exists m, 0 < m /\ n = k * m /\ G m = true) ->
  forall n, (G n = true -> is_power k n) /\ (G n = false -> ~ is_power k n).
Proof.
  intros base%Z.leb_le law n. split.
  - pattern n. apply strong_induction; intros i H [->|(m & ? & -> & Gm)]%law; try nia. { now exists 0. }
    apply H in Gm as (e & ? & ->); [|nia]. exists (Z.succ e). rewrite Z.pow_succ_r; lia.
  - intros no (e & natural & ->). enough (G (k ^ e) = true) by congruence. pattern e. apply natlike_ind; auto; intros; apply law; auto.
    right. exists (k ^ x). auto using Z.pow_succ_r with zarith.
Qed.

(* The guess G is the least solution of P if it is a solution, and none that follows it below n falls short of it at n. *)
Lemma least_solution (P : (Z -> Z) -> Prop) (G : Z -> Z -> bool) from :
  (exists g, forall n, G n (g n) = true) ->
  (forall g, (forall n, G n (g n) = true) -> P g) ->
  (forall b, P b -> forall n, n < from -> b n = 0) -> (0 <=? from) = true ->
  (forall b, P b -> forall n, (forall i, i < n -> G i (b i) = true) -> forall y, G n y = true -> y <= b n) ->
  (exists a, lex_least P a) /\ forall a, lex_least P a -> forall n, G n (a n) = true.
Proof.
  intros [g graph] solves zero ? least.
  assert (L : lex_least P g). { split; auto. intros b ? n agree. apply (least b); auto. intros. now rewrite agree. }
  split; eauto. intros a [Pa La]. destruct L as [Pg Lg]. enough (E : forall n, a n = g n) by (intro; now rewrite E).
  apply strong_induction; intros n IH.
  - rewrite (zero a), (zero g); auto; lia.
  - apply Z.le_antisymm; auto. apply La; auto. intros. symmetry. auto.
Qed.
