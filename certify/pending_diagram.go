package certify

import "github.com/certify/certify/presburger"

var diagram pendingDiagram

type pendingDiagram struct{}

func (pendingDiagram) Word(*presburger.Word) (string, error)         { return "", errNotHandled }
func (pendingDiagram) Relation(*presburger.Relation) (string, error) { return "", errNotHandled }
