package certify

import (
	"context"

	"github.com/certify/certify/parser"
)

func (s *Session) runAudit(context.Context, parser.Command, *Result) error { return errNotHandled }

// Heading is the statement that the claims after it are about.
type Heading struct{}
