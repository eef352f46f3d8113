(* The check that an automaton accepts the value of a table, followed by its arguments. It follows a row, the digits of
   the value so far, and a state. The hint lists the values of the table, and all that dropping digits makes of them. *)
Require Import ZArith List Bool Lia.
Require Import Notions Digits Search Automaton.
Import ListNotations.
Open Scope Z_scope.

Section Base.
  Variables (k : Z) (table : list (Z * list Z)) (A : automaton) (prefixes : list Z).

  (* There is no row if an argument is negative. *)
  Let start xs := if forallb (Z.leb 0) xs then Some 0 else None.
  Let advance row xs := option_map (fun row => row_after k table row xs) row.
  Let row xs := read k start advance (enough_digits xs) xs.
  Let output row := match row with Some row => fst (nth (Z.to_nat row) table (0, [])) | None => 0 end.
  Let listed y := existsb (Z.eqb y) prefixes.
  Let same (r s : option Z) := match r, s with Some r, Some s => r =? s | None, None => true | _, _ => false end.

  Definition tabulates arity :=
    let letters := tuples (digits k) arity in
    (2 <=? k) && padded k A (S arity) && forallb (fun xs => same (advance (start xs) xs) (start xs)) (signs arity) &&
    forallb listed (0 :: map fst table ++ shift k prefixes) &&
    search (fun '(_, _, q) => q) (fun '(r, y, p) '(s, z, q) => same r s && (y =? z) && (p =? q)%positive)
      (fun xs => (row (tl xs), hd 0 xs, run k A xs))
      (fun '(r, y, q) => flat_map (fun z => if z / k =? y
         then map (fun letter => (advance r (map Z.of_nat letter), z, step A q (digit k z :: letter))) letters else []) prefixes)
      (fun '(r, y, q) => implb (y =? output r) (final A q)) (S arity).

  Lemma same_eq r s : same r s = true -> r = s.
  Proof. destruct r, s; try easy. now intros ->%Z.eqb_eq. Qed.

  Lemma listed_in y : listed y = true -> In y prefixes.
  Proof. now intros (z & ? & ->%Z.eqb_eq)%existsb_exists. Qed.

  Lemma lookup_row xs : 2 <= k -> lookup k table xs = output (row xs).
  Proof.
    intro base. unfold lookup, row. generalize (enough_digits xs). intro n.
    replace (read _ _ _ n xs) with (if forallb (Z.leb 0) xs then Some (row_of k table n xs) else None). { now destruct forallb. }
    revert xs. induction n as [|n IH]; intro xs; simpl; auto. rewrite <- IH.
    replace (forallb _ (shift k xs)) with (forallb (Z.leb 0) xs). { now destruct forallb. }
    induction xs as [|x xs]; simpl; f_equal; auto. pose proof (Z.div_pos x k). pose proof (Z.div_lt_upper_bound x k 0). lia.
  Qed.

  Lemma advance_digits r xs : 2 <= k -> advance r (map Z.of_nat (map (digit k) xs)) = advance r xs.
  Proof.
    intro base. destruct r; simpl; auto. unfold row_after. do 3 f_equal.
    induction xs as [|x xs IH]; simpl; auto. rewrite IH, of_digit, Z.mod_mod; lia.
  Qed.

  Theorem tabulates_sound xs : tabulates (length xs) = true -> accepts k A (lookup k table xs :: xs) = true.
  Proof.
    intros [[[[base%Z.leb_le P]%andb_prop fixed]%andb_prop closed]%andb_prop H]%andb_prop. rewrite forallb_forall in fixed, closed.
    eapply (search_sound _ _ _ _ _ k _ (fun s xs => s = (row (tl xs), hd 0 xs, run k A xs)) (fun xs => In (hd 0 xs) prefixes) base)
      with (xs := lookup k table xs :: xs) in H as (s & G & ->); auto.
    - cbn [hd tl] in G. now rewrite <- lookup_row, Z.eqb_refl in G.
    - now intros [[r y] p] [[s z] q] ys [[->%same_eq ->%Z.eqb_eq]%andb_prop ->%Pos.eqb_eq]%andb_prop.
    - intros [|y ys] L I; auto. apply listed_in, closed. right. apply in_or_app. right. now apply (in_map (fun x => x / k)).
    - intros [|y ys] s [= L] I ->. eexists. split; eauto. apply in_flat_map. exists y. split; auto.
      cbn [shift map hd tl]. rewrite Z.eqb_refl. apply in_map_iff. exists (map (digit k) ys). split; [|rewrite <- L; now apply in_letters].
      rewrite advance_digits, (run_step k A (y :: ys)) by (simpl; now rewrite ?L). do 2 f_equal. symmetry.
      apply (read_step k base start advance (length xs)); auto. intros zs E F%fits_signs. rewrite E in F. auto using same_eq.
    - apply listed_in, closed. cbn [hd]. unfold lookup. destruct forallb; [|now left].
      edestruct nth_in_or_default as [I| ->]; [|now left]. right. apply in_or_app. left. now apply in_map.
  Qed.
End Base.
