// Package parser turns scripts, formulas and regular expressions into syntax
// trees with positions.
//
// [Decode] turns the bytes of a file into text, and a [Scanner] reads that text
// one [Command] at a time. Parameters and macros come from an [Env] at the
// moment a command is read, so a tree holds plain names and numbers, and an
// error in one command leaves the others usable.
//
// The lexers are written by hand and settle everything that depends on context.
// The participle grammars above them need one token of lookahead, so parsing
// takes linear time, and each is built on first use.
package parser
