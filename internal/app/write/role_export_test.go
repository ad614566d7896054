package write

import "github.com/tkpers/tkpers/writer"

// UseRole gives a station a role that needs no PKI.
func (s *Station) UseRole(role writer.Role) { s.role.Role = role }
