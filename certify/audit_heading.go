package certify

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math/big"
	"strings"

	"github.com/certify/certify/parser"
)

// A Heading names a statement of a paper. The claims after it, up to the next
// heading, are the evidence for or against that statement.
type Heading struct {
	Label   string `json:"label"`             // the paper's label, with any part after a slash
	Printed string `json:"printed,omitempty"` // its name in print, such as "Theorem 6.3", if a labels command gave one
	Text    string `json:"text"`              // the statement in words

	Erratum    string `json:"erratum,omitempty"`    // set by erratum: its name
	Correction string `json:"correction,omitempty"` // set by erratum: the right statement
	Reason     string `json:"reason,omitempty"`     // set by beyond: why no claim can settle it

	// If Param is set, the statement is about every value of that parameter,
	// and the claims are about Value alone.
	Param string   `json:"param,omitempty"`
	Value *big.Int `json:"value,omitempty"`
}

// heading runs statement and beyond.
func (s *Session) heading(_ context.Context, cmd *parser.Heading, r *Result) error {
	whole, _, _ := strings.Cut(cmd.Label, "/")
	printed := cmp.Or(s.printed[cmd.Label], s.printed[whole])
	r.Heading, s.label = &Heading{Label: cmd.Label, Printed: printed, Text: cmd.Text, Reason: cmd.Note}, cmd.Label
	if cmd.Instance != nil {
		r.Heading.Param, r.Heading.Value = cmd.Instance.Var.Text, cmd.Instance.Value
	}
	return nil
}

func (s *Session) labels(_ context.Context, cmd *parser.Labels, _ *Result) error {
	maps.Copy(s.printed, cmd.Printed)
	return nil
}

func (s *Session) cite(_ context.Context, cmd *parser.Cite, r *Result) error {
	if s.label == "" {
		return errors.New("cite belongs under a statement or an erratum")
	}
	r.Name, r.Message = s.label, "not proved here"
	s.lib.Rest("%s", cmd.Text)
	return nil
}

func (s *Session) erratum(ctx context.Context, cmd *parser.Heading, r *Result) error {
	err := s.heading(ctx, cmd, r)
	r.Heading.Erratum, r.Heading.Correction, r.Heading.Reason = cmd.Name.Text, cmd.Note, ""
	return err
}
