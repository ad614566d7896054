package g1

// MarshalBinary implements [encoding.BinaryMarshaler].
func (t Ticket) MarshalBinary() ([]byte, error) { return t.structure().marshal() }

// UnmarshalBinary implements [encoding.BinaryUnmarshaler].
func (t *Ticket) UnmarshalBinary(data []byte) error { return t.structure().unmarshal(data) }

// MarshalBinary implements [encoding.BinaryMarshaler].
func (p Pointer) MarshalBinary() ([]byte, error) { return p.structure().marshal() }

// UnmarshalBinary implements [encoding.BinaryUnmarshaler].
func (p *Pointer) UnmarshalBinary(data []byte) error { return p.structure().unmarshal(data) }

// MarshalBinary implements [encoding.BinaryMarshaler].
func (s PrescriptionStatus) MarshalBinary() ([]byte, error) { return s.structure().marshal() }

// UnmarshalBinary implements [encoding.BinaryUnmarshaler].
func (s *PrescriptionStatus) UnmarshalBinary(data []byte) error { return s.structure().unmarshal(data) }

// MarshalBinary implements [encoding.BinaryMarshaler].
func (s Status) MarshalBinary() ([]byte, error) { return s.structure().marshal() }

// UnmarshalBinary implements [encoding.BinaryUnmarshaler].
func (s *Status) UnmarshalBinary(data []byte) error { return s.structure().unmarshal(data) }

// MarshalBinary implements [encoding.BinaryMarshaler].
func (e LogEntry) MarshalBinary() ([]byte, error) { return e.structure().marshal() }

// UnmarshalBinary implements [encoding.BinaryUnmarshaler].
func (e *LogEntry) UnmarshalBinary(data []byte) error { return e.structure().unmarshal(data) }

// MarshalBinary implements [encoding.BinaryMarshaler].
func (r Reference) MarshalBinary() ([]byte, error) { return r.structure().marshal() }

// UnmarshalBinary implements [encoding.BinaryUnmarshaler].
func (r *Reference) UnmarshalBinary(data []byte) error { return r.structure().unmarshal(data) }

// MarshalBinary implements [encoding.BinaryMarshaler].
func (c Consent) MarshalBinary() ([]byte, error) { return c.structure().marshal() }

// UnmarshalBinary implements [encoding.BinaryUnmarshaler].
func (c *Consent) UnmarshalBinary(data []byte) error { return c.structure().unmarshal(data) }

// MarshalBinary implements [encoding.BinaryMarshaler].
func (t Trial) MarshalBinary() ([]byte, error) { return t.structure().marshal() }

// UnmarshalBinary implements [encoding.BinaryUnmarshaler].
func (t *Trial) UnmarshalBinary(data []byte) error { return t.structure().unmarshal(data) }
