// Package certify decides first-order statements about automatic sequences.
//
// A [Session] runs scripts in Walnut's language, extended with sequences that
// are defined by their own recurrence, claims and tables. Each command gives a
// [Result]; package render prints them. [Session.Decide] and [Session.Eval]
// take a single formula.
//
// A session serves one goroutine at a time. Sessions share nothing, so any
// number of them may run at once.
package certify
