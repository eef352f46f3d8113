(* The notions that statements use. Theorems.v repeats each paragraph that it needs, so that it can be read alone. *)
Require Import ZArith List.
Import ListNotations.
Open Scope Z_scope.

(* m is the least natural with the property P. *)
Definition is_min (P : Z -> Prop) (m : Z) : Prop :=
  0 <= m /\ P m /\ forall x, 0 <= x -> x < m -> ~ P x.

(* m is the greatest natural with the property P. *)
Definition is_max (P : Z -> Prop) (m : Z) : Prop :=
  0 <= m /\ P m /\ forall x, 0 <= x -> x > m -> ~ P x.

(* n is one of 1, k, k*k, ... *)
Definition is_power (k n : Z) : Prop :=
  exists e, 0 <= e /\ n = k ^ e.

(* a is the lexicographically least sequence with the property P: no other is less where it first differs. *)
Definition lex_least (P : (Z -> Z) -> Prop) (a : Z -> Z) : Prop :=
  P a /\ forall b, P b -> forall n, (forall i, i < n -> b i = a i) -> a n <= b n.

(* A table has rows 0, 1, 2, ..., each a value and a list of rows. The number 0 has row 0, and the number k*n + d
   has the row at place d in the list of the row of n. For several numbers, the place is d1 + k*d2 + k*k*d3 + ...
   [lookup k table ns] is the value in the row of ns, or 0 if one of them is negative. *)
Definition row_after (k : Z) (table : list (Z * list Z)) (row : Z) (ns : list Z) : Z :=
  let place := fold_right (fun n rest => n mod k + k * rest) 0 ns in
  nth (Z.to_nat place) (snd (nth (Z.to_nat row) table (0, []))) 0.
Fixpoint row_of (k : Z) (table : list (Z * list Z)) (digits : nat) (ns : list Z) : Z :=
  match digits with
  | O => 0
  | S fewer => row_after k table (row_of k table fewer (map (fun n => n / k) ns)) ns
  end.
Definition enough_digits (ns : list Z) : nat := Z.to_nat (Z.log2_up (fold_right (fun n rest => Z.abs n + rest) 1 ns)).
Definition lookup (k : Z) (table : list (Z * list Z)) (ns : list Z) : Z :=
  if forallb (Z.leb 0) ns then fst (nth (Z.to_nat (row_of k table (enough_digits ns) ns)) table (0, [])) else 0.
