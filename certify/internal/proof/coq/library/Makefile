# `make` succeeds only if Coq accepts every theorem of Theorems.v, and none rests on an axiom or an admitted proof.

COQC ?= coqc

.PHONY: check clean
.DELETE_ON_ERROR:

check: Assumptions.txt
	@cat Assumptions.txt
	@test "`cat Assumptions.txt`" = "Closed under the global context"
	@sed -n -E '/^\(\* (NOT EXPORTED|FAILED):/p' Theorems.v
	@echo "Coq accepts the `grep -c '^Theorem ' Theorems.v` theorems of Theorems.v."

# One term that mentions every theorem, and what it assumes.
Assumptions.txt: Theorems.vo
	{ echo 'Require Theorems. Definition all :='; \
	  sed -n 's/^Theorem \([A-Za-z0-9_]*\).*/let _ := Theorems.\1 in/p' Theorems.v; \
	  echo 'tt. Print Assumptions all.'; } > Assumptions.v
	$(COQC) -q -noglob Assumptions.v > $@

%.vo: %.v
	$(COQC) -q -noglob $<

Digits.vo: Notions.vo
Search.vo Automaton.vo: Digits.vo
Product.vo Projection.vo Linear.vo Table.vo: Search.vo Automaton.vo
Rules.vo: Product.vo Projection.vo Linear.vo Table.vo
Hints.vo: Automaton.vo
Proofs.vo: Rules.vo Hints.vo
Theorems.vo: Proofs.vo

clean:
	rm -f *.vo *.vok *.vos .*.aux .*.cache Assumptions.v Assumptions.txt
