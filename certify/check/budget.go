package check

import (
	"context"
	"math/big"
)

// Memory is estimated and not measured, so that a finding does not depend on the rest of the process.
const (
	defaultMemory = 2 << 30
	leastMemory   = 4 << 20 // for reading, whatever the limit: any item without a list in it fits
	maxMemory     = 1 << 37 // keeps state numbers within 31 bits

	edgeBytes, stateBytes = 64, 256 // with the copies and tables that an operation makes
	nodeBytes             = 160
	copies                = 6 // of a text, on its way to being printed
	definitionBytes       = 288
	frameBytes            = 4096 // of the stack, for each level of a term or a formula
	maxFrames             = 10 * maxDepth
)

// A budget holds the limits of the item being checked, and what counts against them.
type budget struct {
	ctx     context.Context
	memory  int64
	held    int64 // by the definitions, the trees, and the operands of the operations under way
	frames  int
	built   []*definition            // those whose relations are at hand
	cached  int64                    // by those relations
	states  int                      // that a search for the automaton of a series may have
	starved bool                     // one has failed for want of more
	counts  map[*system][][]*big.Int // so many strings of each length are valid from each state

	systems   []*system // of this part of the certificate
	variables variable  // made so far
}

// start begins the work on an item, with so many bytes in use. It drops the relations of the definitions if they are large.
func (b *budget) start(ctx context.Context, held int64) {
	if b.ctx, b.held, b.counts = ctx, held, map[*system][][]*big.Int{}; b.cached > b.memory/8 {
		for _, d := range b.built {
			d.template, d.domain, d.counted = template{}, template{}, series{}
		}
		b.built, b.cached = nil, 0
	}
	b.frames = 0
}

// keep notes that d has a relation or a series of so many bytes at hand.
func (b *budget) keep(d *definition, bytes int64) {
	b.built, b.cached = append(b.built, d), b.cached+definitionBytes+bytes
}

// check gives up if time has run out, or if there is no room for an automaton of so many bytes.
func (b *budget) check(bytes int) {
	if b.ctx.Err() != nil {
		giveUp("out of time")
	}
	if b.held+b.cached+int64(bytes) > b.memory {
		giveUp("an automaton outgrew the memory limit")
	}
}

// enter begins the work on a term or a formula, and returns what is held without it.
func (b *budget) enter() (held int64) {
	if b.frames++; b.frames > maxFrames {
		giveUp("its definitions nest too deeply")
	}
	held, b.held = b.held, b.held+frameBytes
	b.check(0)
	return held
}

// leave ends that work. Its result is held in place of its operands, until the work around it ends.
func (b *budget) leave(held int64, result **relation) {
	b.held, b.frames = held+(*result).bytes(), b.frames-1
}
