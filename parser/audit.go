package parser

// auditForms are the commands that tie claims to the statements of a paper.
var auditForms = []form{}
