package certify

import (
	"context"

	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

func (s *Session) runOperation(context.Context, parser.Command, *Result) error { return errNotHandled }

func (s *Session) writeMatrices(context.Context, *Result, *presburger.Relation, []parser.Name) error {
	return errNotHandled
}
