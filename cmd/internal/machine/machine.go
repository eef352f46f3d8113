// Package machine finds how much memory the process can count on.
package machine

// LeastMemory is about what a program needs before it has built anything.
const LeastMemory = 16e6
