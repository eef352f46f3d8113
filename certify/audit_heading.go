package certify

import (
	"math/big"

	"github.com/certify/certify/parser"
)

// A Heading names a statement of a paper. The claims after it, up to the next
// heading, are the evidence for or against that statement.
type Heading struct {
	Label string `json:"label"` // the paper's label, with any part after a slash
	Text  string `json:"text"`  // the statement in words

	Erratum    string `json:"erratum,omitempty"`    // set by erratum: its name
	Correction string `json:"correction,omitempty"` // set by erratum: the right statement
	Reason     string `json:"reason,omitempty"`     // set by beyond: why no claim can settle it

	// If Param is set, the statement is about every value of that parameter,
	// and the claims are about Value alone.
	Param string   `json:"param,omitempty"`
	Value *big.Int `json:"value,omitempty"`
}

func newHeading(cmd *parser.Heading) *Heading {
	h := &Heading{Label: cmd.Label, Text: cmd.Text}
	if cmd.Keyword == "erratum" {
		h.Erratum, h.Correction = cmd.Name.Text, cmd.Note
	} else {
		h.Reason = cmd.Note
	}
	if cmd.Instance != nil {
		h.Param, h.Value = cmd.Instance.Var.Text, cmd.Instance.Value
	}
	return h
}
