package certify

import (
	"context"

	"github.com/certify/certify/parser"
)

func (s *Session) runSequence(context.Context, parser.Command, *Result) error { return errNotHandled }
