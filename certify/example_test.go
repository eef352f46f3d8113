package certify_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify"
)

func ExampleSession_Run() {
	s, err := certify.NewSession(certify.Options{Timeout: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	script := `
		base msd_fib;
		sequence G(n) [0] "n - G(G(n-1))";
		prove slow "An G(n+1) <= G(n) + 1";
		prove half "An 2*G(n) <= n + 3";`
	for r := range s.Run(context.Background(), "hofstadter.wal", []byte(script)) {
		fmt.Printf("%s %s: %s [%v]\n", r.Command, r.Name, r.Status, r.Witness)
	}
	// Output:
	// base msd_fib: ok []
	// sequence G: ok []
	// prove slow: ok []
	// prove half: failed [n = 12]
}

func ExampleSession_Decide() {
	s, err := certify.NewSession(certify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := s.Decide(context.Background(), "Ei At t<3 => T[i+t] = T[i+3+t]")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(*r.Verdict, r.Witness)
	// Output: true i = 11
}

func ExampleSession_Eval() {
	s, err := certify.NewSession(certify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := s.Eval(context.Background(), "Em n = 3*m")
	if err != nil {
		log.Fatal(err)
	}
	six := []automaton.Letter{1, 1, 0}
	fmt.Println(r.Variables, r.States, r.Relation.DFA.Accepts(six))
	// Output: [n] 3 true
}

func Example_concurrent() {
	states := make([]int, 4)
	var group errgroup.Group
	for i := range states {
		group.Go(func() error {
			s, err := certify.NewSession(certify.Options{})
			if err != nil {
				return err
			}
			r, err := s.Eval(context.Background(), fmt.Sprintf("Em n = %d*m", 2*i+3))
			states[i] = r.States
			return err
		})
	}
	if err := group.Wait(); err != nil {
		log.Fatal(err)
	}
	fmt.Println(states)
	// Output: [3 5 7 9]
}
